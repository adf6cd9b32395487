# cmake -B build -DGRAPHVIEWER="$(routescope include)" && cmake --build build
cmake_minimum_required(VERSION 3.10)
project(examples LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 11)

add_subdirectory("${GRAPHVIEWER}" graphviewer)
include_directories("${GRAPHVIEWER}/include")

foreach(name dijkstra components reopen)
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} graphviewer)
endforeach()
