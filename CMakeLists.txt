cmake_minimum_required(VERSION 3.21)
project(surfacelp LANGUAGES C)

option(SURFACELP_CHECKED "Build the kernels with bounds checks and sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)

set(CMAKE_INSTALL_MESSAGE NEVER)
if(SURFACELP_CHECKED)
  add_compile_options(-O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  add_link_options(-fsanitize=address,undefined)
  set(checked --checked)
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
  add_dependencies(${target} translate)
  install(TARGETS ${target} DESTINATION ${package})
endfunction()

file(GLOB_RECURSE kernels CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR} surfacelp/*.pyx plugins/*.pyx)
set(sources ${CMAKE_BINARY_DIR}/_cyutility.c)
add_extension(cyutility surfacelp _cyutility ${sources})
foreach(kernel ${kernels})
  string(REGEX REPLACE "^plugins/|\\.pyx$" "" module ${kernel})
  string(REPLACE "/" "_" target ${module})
  get_filename_component(name ${module} NAME)
  get_filename_component(package ${module} DIRECTORY)
  get_filename_component(folder ${kernel} DIRECTORY)
  list(APPEND sources ${CMAKE_BINARY_DIR}/${target}.c)
  add_extension(${target} ${package} ${name} ${CMAKE_BINARY_DIR}/${target}.c)
  target_include_directories(${target} PRIVATE ${CMAKE_SOURCE_DIR} ${CMAKE_SOURCE_DIR}/${folder})
endforeach()

# This runs in every build, and itself finds the kernels that have changed.
add_custom_target(translate
  COMMAND Python::Interpreter tools/translate_kernels.py ${CMAKE_BINARY_DIR} ${checked} ${kernels}
  BYPRODUCTS ${sources} WORKING_DIRECTORY ${CMAKE_SOURCE_DIR} COMMENT "Translating the kernels to C" VERBATIM)
install(FILES ${CMAKE_BINARY_DIR}/include/surfacelp/kernel/tolerances.pxd DESTINATION surfacelp/kernel)

# The hook that lets Pyomo and PuLP find the solvers by name.
install(FILES adapters/surfacelp_autoregister.pth adapters/_surfacelp_autoregister.py DESTINATION .)
