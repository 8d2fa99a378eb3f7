pybind11_add_module(_statistics NO_EXTRAS module.cpp sampling.cpp tally.cpp)
target_link_libraries(_statistics PRIVATE rheoduct_bindings)
rheoduct_vector_sources(_statistics loops.cpp)
# No fused multiply-add, so that a seed draws the same samples on every machine of a cluster.
target_compile_options(_statistics PRIVATE -ffp-contract=off)
install(TARGETS _statistics DESTINATION rheoduct)
