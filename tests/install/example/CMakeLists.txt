# A project of its own that uses one stage of an installed jdna.
cmake_minimum_required(VERSION 3.25)
project(depth_example CXX)

find_package(jdna 1.0 REQUIRED)
add_executable(sequence_one_strand sequence_one_strand.cpp)
target_link_libraries(sequence_one_strand PRIVATE jdna::channel)
