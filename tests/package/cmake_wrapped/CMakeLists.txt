cmake_minimum_required(VERSION 3.13)
project(user C)

find_package(Threads REQUIRED)

add_executable(lost_update lost_update.c)
target_link_libraries(lost_update Threads::Threads)
