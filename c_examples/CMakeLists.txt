# Builds the examples against an installed library:
#   cmake -S c_examples -B build -DCMAKE_PREFIX_PATH=PREFIX [-DSTATIC=ON] && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(extended_reach_examples C CXX)
set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)

find_package(extended_reach 0.1 REQUIRED)
find_package(MPI COMPONENTS C)

option(STATIC "Link the static library" OFF)
if(STATIC)
  link_libraries(extended_reach::static)
else()
  link_libraries(extended_reach::extended_reach)
endif()

add_executable(solve_file solve_file.c)
add_executable(solve_arrays solve_arrays.c)
add_executable(qap_tabu qap_tabu.c)
add_executable(custom_objective custom_objective.c)
add_executable(wrapper wrapper.cpp)
if(MPI_C_FOUND)
  add_executable(mpi_multistart mpi_multistart.c)
  target_link_libraries(mpi_multistart MPI::MPI_C)
endif()
