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

file(GLOB core_sources CONFIGURE_DEPENDS cpp/model/*.cpp cpp/assignment/*.cpp cpp/search/*.cpp)
file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${core_sources} ${binding_sources})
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
