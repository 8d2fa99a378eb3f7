# The duct solver is its own extension, so that only its users load it.
set(solver aligned basis cases channels concentric curve discretisation dissection field frontal iteration mesh
           mesh_annulus mesh_ellipse mesh_polygon mesh_symmetric outline refinement select slivers
           solve)
list(TRANSFORM solver APPEND .cpp)
pybind11_add_module(_duct NO_EXTRAS ../bindings/duct.cpp ${solver})
target_link_libraries(_duct PRIVATE rheoduct_bindings)
# The mesher's geometric tests must round alike wherever they are inlined.
target_compile_options(_duct PRIVATE -ffp-contract=off)

rheoduct_vector_sources(_duct formula.cpp kernels.cpp)
# The element kernels are sums of products, whose last bits do not matter. They are blocked by hand
# to fill the registers, which an earlier scheduling pass would spill.
set_source_files_properties(kernels.cpp PROPERTIES COMPILE_OPTIONS
                            "-ffp-contract=fast;$<$<CXX_COMPILER_ID:GNU>:-fno-schedule-insns>")
install(TARGETS _duct DESTINATION rheoduct)
