cmake_minimum_required(VERSION 3.5...3.30)
project(graphviewer LANGUAGES CXX)

find_package(Threads REQUIRED)  # programs animate from std::thread

add_library(graphviewer INTERFACE)
target_include_directories(graphviewer INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(graphviewer INTERFACE Threads::Threads)

add_library(graphviewer_classic INTERFACE)
target_include_directories(graphviewer_classic INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/classic")
target_link_libraries(graphviewer_classic INTERFACE Threads::Threads)
