cmake_minimum_required(VERSION 3.21)
project(surfacelp LANGUAGES C)

option(SURFACELP_CHECKED "Build the kernels with bounds checks and sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Cython MODULE REQUIRED)
include(UseCython)

set(CMAKE_INSTALL_MESSAGE NEVER)
set(directives "language_level=3,wraparound=False,cdivision=True,auto_pickle=False")
if(SURFACELP_CHECKED)
  add_compile_options(-O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
else()
  string(APPEND directives ",boundscheck=False,initializedcheck=False")
endif()
if(NOT MSVC)
  # Contracting a*b+c would break the error-free sums and make paths depend on the processor.
  add_compile_options(-ffp-contract=off -fno-math-errno)
  link_libraries(m)
endif()

# Compile a C file into the extension module `package`/`name`.
function(add_extension target package name source)
  python_add_library(${target} MODULE ${source} WITH_SOABI)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package}
                                             ARCHIVE_OUTPUT_DIRECTORY ${package})
  install(TARGETS ${target} DESTINATION ${package})
endfunction()

# Cython's code for memoryviews is longer than most kernels, so they share one copy.
add_custom_command(OUTPUT _cyutility.c COMMAND ${CYTHON_EXECUTABLE} --generate-shared=_cyutility.c VERBATIM)
add_extension(cyutility surfacelp _cyutility _cyutility.c)

file(GLOB_RECURSE kernels CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR} surfacelp/*.pyx plugins/*.pyx)
foreach(kernel ${kernels})
  string(REGEX REPLACE "^plugins/|\\.pyx$" "" module ${kernel})
  string(REPLACE "/" "_" target ${module})
  get_filename_component(name ${module} NAME)
  get_filename_component(package ${module} DIRECTORY)
  get_filename_component(folder ${kernel} DIRECTORY)
  cython_transpile(${kernel} LANGUAGE C OUTPUT ${target}.c OUTPUT_VARIABLE source
                   CYTHON_ARGS -X ${directives} --shared=surfacelp._cyutility
                               -I ${CMAKE_SOURCE_DIR} -I ${CMAKE_SOURCE_DIR}/plugins)
  add_extension(${target} ${package} ${name} ${source})
  target_include_directories(${target} PRIVATE ${CMAKE_SOURCE_DIR} ${CMAKE_SOURCE_DIR}/${folder})
endforeach()

# The hook that lets Pyomo and PuLP find the solvers by name.
install(FILES adapters/surfacelp_autoregister.pth adapters/_surfacelp_autoregister.py DESTINATION .)
