AC_INIT([probes], [1])
AC_PROG_CC
AC_FUNC_FORK
AC_FUNC_MMAP
AC_FUNC_MALLOC
AC_CHECK_SIZEOF([long])
AC_RUN_IFELSE([AC_LANG_PROGRAM([], [return 42;])], [probed=0], [probed=$?], [probed=unknown])
AC_DEFINE_UNQUOTED([PROBED], [$probed], [The exit status of a probe.])
AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
