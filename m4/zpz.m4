# SPDX-License-Identifier: BSD-2-Clause
# Checks of the compiler and the linker.

# ZPZ_ADD_CFLAGS(VARIABLE, FLAGS): appends each flag that the compiler takes without complaint.
AC_DEFUN([ZPZ_ADD_CFLAGS], [
    zpz_saved_cflags=$CFLAGS
    for zpz_flag in m4_normalize([$2]); do
        AC_MSG_CHECKING([whether $CC takes $zpz_flag])
        CFLAGS="$zpz_saved_cflags -Werror $zpz_flag"
        AC_COMPILE_IFELSE([AC_LANG_SOURCE([[extern int declared;]])],
            [AS_VAR_APPEND([$1], [" $zpz_flag"]); AC_MSG_RESULT([yes])],
            [AC_MSG_RESULT([no])])
    done
    CFLAGS=$zpz_saved_cflags
    AC_SUBST([$1])
])

# ZPZ_CHECK_PTHREADS: sets PTHREAD_CFLAGS and PTHREAD_LIBS, or stops.
AC_DEFUN([ZPZ_CHECK_PTHREADS], [
    AC_CACHE_CHECK([for the flag that links POSIX threads], [zpz_cv_pthreads], [
        zpz_cv_pthreads=unknown
        zpz_saved_libs=$LIBS
        for zpz_flag in -pthread -lpthread; do
            LIBS="$zpz_flag $zpz_saved_libs"
            AC_LINK_IFELSE([AC_LANG_PROGRAM([[
                #include <pthread.h>
                static void *run(void *argument) { return argument; }
            ]], [[
                pthread_t thread;
                return pthread_create(&thread, 0, run, 0) || pthread_join(thread, 0);
            ]])], [zpz_cv_pthreads=$zpz_flag; break])
        done
        LIBS=$zpz_saved_libs])
    AS_CASE([$zpz_cv_pthreads],
        [unknown], [AC_MSG_ERROR([POSIX threads are required])],
        [-pthread], [PTHREAD_CFLAGS=-pthread])
    AC_SUBST([PTHREAD_CFLAGS])
    AC_SUBST([PTHREAD_LIBS], [$zpz_cv_pthreads])
])

# ZPZ_CHECK_CPU_SUPPORTS: defines HAVE_CPU_SUPPORTS.
AC_DEFUN([ZPZ_CHECK_CPU_SUPPORTS], [
    AC_CACHE_CHECK([whether __builtin_cpu_supports links], [zpz_cv_cpu_supports], [
        AC_LINK_IFELSE([AC_LANG_PROGRAM([], [[return __builtin_cpu_supports("lzcnt");]])],
            [zpz_cv_cpu_supports=yes], [zpz_cv_cpu_supports=no])])
    AS_IF([test "$zpz_cv_cpu_supports" = yes],
        [AC_DEFINE([HAVE_CPU_SUPPORTS], [1], [Defined if the C runtime knows x86's features.])])
])

# ZPZ_CHECK_X86_EMULATION: sets the conditional CAN_EMULATE_X86, if qemu-x86_64 can run this build as
# an older processor. It cannot run a sanitizer, nor code that is compiled for a newer processor.
AC_DEFUN([ZPZ_CHECK_X86_EMULATION], [
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
        #if !defined(__x86_64__) || !defined(__LP64__) || !defined(__linux__) || defined(__SSE3__)
        #error another target
        #endif
        extern int declared;
    ]])], [zpz_can_emulate=yes], [zpz_can_emulate=no])
    AS_CASE(["$CC $CFLAGS fuzzing=$enable_fuzzing"], [*-fsanitize=*|*fuzzing=yes], [zpz_can_emulate=no])
    AM_CONDITIONAL([CAN_EMULATE_X86], [test "$zpz_can_emulate" = yes])
])

# ZPZ_CHECK_VERSION_SCRIPT: sets the conditional HAVE_VERSION_SCRIPT.
AC_DEFUN([ZPZ_CHECK_VERSION_SCRIPT], [
    AC_CACHE_CHECK([whether the linker takes version scripts], [zpz_cv_version_script], [
        echo 'CONFTEST_1 { global: main; };' >conftest.map
        zpz_saved_ldflags=$LDFLAGS
        LDFLAGS="$LDFLAGS -Wl,--version-script=conftest.map"
        AC_LINK_IFELSE([AC_LANG_PROGRAM], [zpz_cv_version_script=yes], [zpz_cv_version_script=no])
        LDFLAGS=$zpz_saved_ldflags
        rm -f conftest.map])
    AM_CONDITIONAL([HAVE_VERSION_SCRIPT], [test "$zpz_cv_version_script" = yes])
])

# ZPZ_CHECK_PRELOAD: sets DL_LIBS and the conditional HAVE_PRELOAD. Needs ZPZ_CHECK_VERSION_SCRIPT.
AC_DEFUN([ZPZ_CHECK_PRELOAD], [
    zpz_saved_libs=$LIBS
    LIBS=
    AC_SEARCH_LIBS([dlsym], [dl], [zpz_has_dlsym=yes], [zpz_has_dlsym=no])
    AC_SUBST([DL_LIBS], [$LIBS])
    LIBS=$zpz_saved_libs
    AM_CONDITIONAL([HAVE_PRELOAD],
        [test "$enable_shared/$zpz_has_dlsym/$zpz_cv_version_script" = yes/yes/yes])
])

# ZPZ_CHECK_WRAP: sets the conditional HAVE_WRAP.
AC_DEFUN([ZPZ_CHECK_WRAP], [
    AC_CACHE_CHECK([whether the linker can wrap symbols], [zpz_cv_wrap], [
        zpz_saved_ldflags=$LDFLAGS
        LDFLAGS="$LDFLAGS -Wl,--wrap=absent"
        AC_LINK_IFELSE([AC_LANG_PROGRAM], [zpz_cv_wrap=yes], [zpz_cv_wrap=no])
        LDFLAGS=$zpz_saved_ldflags])
    AM_CONDITIONAL([HAVE_WRAP], [test "$zpz_cv_wrap" = yes])
])
