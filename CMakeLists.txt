cmake_minimum_required(VERSION 3.21)
project(surfacelp LANGUAGES C)

option(SURFACELP_CHECKED "Build the kernels with bounds checks and sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Cython MODULE REQUIRED)
include(UseCython)

set(directives "language_level=3,wraparound=False,cdivision=True,auto_pickle=False")
if(NOT SURFACELP_CHECKED)
  string(APPEND directives ",boundscheck=False,initializedcheck=False")
else()
  add_compile_options(-g -O1 -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
endif()
if(NOT MSVC)
  # Contracting a*b+c would break the error-free sums and make paths depend on the processor.
  add_compile_options(-ffp-contract=off -fno-math-errno)
endif()

file(GLOB_RECURSE kernels CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR} surfacelp/*.pyx plugins/*.pyx)
foreach(kernel ${kernels})
  string(REGEX REPLACE "^plugins/|\\.pyx$" "" module ${kernel})
  string(REPLACE "/" "_" target ${module})
  get_filename_component(name ${module} NAME)
  get_filename_component(package ${module} DIRECTORY)
  get_filename_component(folder ${kernel} DIRECTORY)
  cython_transpile(${kernel} LANGUAGE C OUTPUT ${target}.c OUTPUT_VARIABLE source
                   CYTHON_ARGS -X ${directives} -I ${CMAKE_SOURCE_DIR} -I ${CMAKE_SOURCE_DIR}/plugins)
  python_add_library(${target} MODULE ${source} WITH_SOABI)
  target_include_directories(${target} PRIVATE ${CMAKE_SOURCE_DIR} ${CMAKE_SOURCE_DIR}/${folder})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package}
                                             ARCHIVE_OUTPUT_DIRECTORY ${package})
  install(TARGETS ${target} DESTINATION ${package})
endforeach()

# The hook that lets Pyomo and PuLP find the solvers by name.
file(GLOB hook adapters/*.pth adapters/*.py)
install(FILES ${hook} DESTINATION .)
