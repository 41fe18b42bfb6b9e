cmake_minimum_required(VERSION 3.20)
project(trainplan LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

option(TRAINPLAN_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
if(TRAINPLAN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -Og -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})

# Most of a file's compile time goes to the standard library's and pybind11's headers, so files are
# compiled in a few batches. Names that are private to a file must therefore differ within its batch.
option(TRAINPLAN_UNITY "Compile in batches; turn it off for quick rebuilds while developing" ON)
set_target_properties(_core PROPERTIES UNITY_BUILD ${TRAINPLAN_UNITY} UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR}/cpp ${source})
  if(name MATCHES "^bindings/")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP bindings)
  elseif(NOT name MATCHES "kernels_")  # Each of those is built for one kind of processor.
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP core)
  endif()
endforeach()
target_include_directories(_core PRIVATE cpp)
if(NOT MSVC)
  # No fused multiply-add: a seed must give the same plan on every processor.
  target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
endif()
# Many Intel processors decode a jump across a 32-byte boundary slowly; padding suits all of them.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries CAN_PAD_BRANCHES)
if(CAN_PAD_BRANCHES)
  target_compile_options(_core PRIVATE -Wa,-mbranches-within-32B-boundaries)
endif()
install(TARGETS _core DESTINATION trainplan)

set(binning_source ${CMAKE_CURRENT_SOURCE_DIR}/python/trainplan/io/demand/_binning.pyx)
add_custom_command(
  OUTPUT _binning.cpp
  COMMAND Python::Interpreter -m cython --cplus ${binning_source} -o _binning.cpp
  DEPENDS ${binning_source}
  VERBATIM)
python_add_library(_binning MODULE WITH_SOABI ${CMAKE_CURRENT_BINARY_DIR}/_binning.cpp)
install(TARGETS _binning DESTINATION trainplan/io/demand)
