# The toolchain for a Windows wheel that is built on Linux, as tools/windows does it.
# WINDOWS_PYTHON is the folder of a Windows interpreter with NumPy, of the same version as the
# interpreter that runs the build.

set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++)

set(home $ENV{WINDOWS_PYTHON})
file(GLOB Python_LIBRARY ${home}/libs/python3[0-9]*.lib)
set(Python_INCLUDE_DIR ${home}/include)
set(Python_NumPy_INCLUDE_DIR ${home}/Lib/site-packages/numpy/_core/include)

# pybind11 would ask the Linux interpreter for these.
string(REGEX REPLACE ".*python([0-9]+)\\.lib$" ".cp\\1-win_amd64.pyd" PYTHON_MODULE_EXTENSION
       "${Python_LIBRARY}")
set(PYTHON_MODULE_DEBUG_POSTFIX "")
set(PYTHON_IS_DEBUG OFF)
set(PYBIND11_USE_CROSSCOMPILING ON)
