cmake_minimum_required(VERSION 3.21)
project(frameworks C CXX)
enable_testing()

find_package(mt_list REQUIRED)
find_package(GTest REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)
include(GoogleTest)

add_library(counter counter.c)
mt_sched_instrument(counter)

add_executable(with_googletest with_googletest.cc)
target_link_libraries(with_googletest counter GTest::gtest_main)
mt_sched_instrument(with_googletest)
gtest_discover_tests(with_googletest DISCOVERY_TIMEOUT 100 PROPERTIES ENVIRONMENT MT_SCHED_OPTIONS=runs=200)

add_executable(with_cmocka with_cmocka.c)
target_link_libraries(with_cmocka counter cmocka)
mt_sched_add_test(with_cmocka OPTIONS runs=200 seed=2)

add_executable(with_check with_check.c)
target_link_libraries(with_check counter PkgConfig::check)
mt_sched_add_test(with_check OPTIONS runs=200)
