# The main build of the addon. binding.gyp builds the same one where CMake is absent: keep their flags alike.
cmake_minimum_required(VERSION 3.15)
project(rowfeed CXX)

option(ROWFEED_WERROR "Treat warnings as errors" OFF)

include(native/sources.cmake)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include_directories(SYSTEM ${CMAKE_JS_INC})
add_compile_definitions(NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
add_compile_options($<$<BOOL:${ROWFEED_WERROR}>:-Werror>)
link_libraries(${CMAKE_JS_LIB})

set(platform_sources ${sources})
list(FILTER platform_sources INCLUDE REGEX "/native/platform/[^/]+$")
list(REMOVE_ITEM sources ${platform_sources})
add_library(portable OBJECT ${sources})

add_library(rowfeed SHARED $<TARGET_OBJECTS:portable> ${platform_sources})

# The same addon with the POSIX fallbacks in place of Linux-only calls, so that Linux can test them.
add_library(rowfeed-posix SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:portable> ${platform_sources})
target_compile_definitions(rowfeed-posix PRIVATE ROWFEED_POSIX_ONLY)

set_target_properties(rowfeed rowfeed-posix PROPERTIES PREFIX "" SUFFIX ".node")
