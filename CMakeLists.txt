cmake_minimum_required(VERSION 3.15)
project(rowfeed CXX)

option(ROWFEED_WERROR "Treat warnings as errors" OFF)
option(ROWFEED_POSIX_ONLY "Use the POSIX fallbacks in place of Linux-only calls" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_package(Threads REQUIRED)

# The glob is only there so that a file added or removed makes CMake list the sources again.
file(GLOB_RECURSE watched CONFIGURE_DEPENDS native/*.cc)
execute_process(COMMAND node scripts/native-sources.mjs WORKING_DIRECTORY "${CMAKE_SOURCE_DIR}"
                OUTPUT_VARIABLE sources OUTPUT_STRIP_TRAILING_WHITESPACE)
string(REPLACE "\n" ";" sources "${sources}")

add_library(rowfeed SHARED ${sources})
set_target_properties(rowfeed PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(rowfeed PRIVATE native native/include)
target_include_directories(rowfeed SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(rowfeed PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
                           $<$<BOOL:${ROWFEED_POSIX_ONLY}>:ROWFEED_POSIX_ONLY>)
# Without fused multiply-add, the vector and portable paths round alike.
target_compile_options(rowfeed PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off $<$<BOOL:${ROWFEED_WERROR}>:-Werror>)
target_link_libraries(rowfeed PRIVATE Threads::Threads ${CMAKE_DL_LIBS} ${CMAKE_JS_LIB})
