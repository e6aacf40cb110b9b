cmake_minimum_required(VERSION 3.13)
project(user C)

find_package(mt_list 1.0 REQUIRED)

add_executable(move_chain move_chain.c)
target_link_libraries(move_chain mt_list::mt_list)

add_executable(wake_task wake_task.c)
target_link_libraries(wake_task mt_list::mt_sched)
