/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs a command, and writes its CPU seconds, wall seconds and peak memory in KiB to a file. */

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#define MAXRSS_UNITS_PER_KIB 1024
#else
#define MAXRSS_UNITS_PER_KIB 1
#endif

static _Noreturn void die(const char *subject)
{
    perror(subject);
    exit(EXIT_FAILURE);
}

static double wall_seconds(void)
{
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        die("clock_gettime");
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double to_seconds(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

/* Returns the exit status as a shell would give it. */
static int run(char **command)
{
    pid_t child = fork();
    if (child < 0)
        die("fork");
    if (child == 0) {
        execvp(command[0], command);
        die(command[0]);
    }

    int status;
    if (waitpid(child, &status, 0) < 0)
        die("waitpid");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* CPU time is the sum over the command's processes; the peak is that of the largest one. */
static void write_report(const char *path, double wall)
{
    struct rusage usage;
    if (getrusage(RUSAGE_CHILDREN, &usage) != 0)
        die("getrusage");
    double cpu = to_seconds(usage.ru_utime) + to_seconds(usage.ru_stime);
    long peak_kib = usage.ru_maxrss / MAXRSS_UNITS_PER_KIB;

    FILE *report = fopen(path, "w");
    if (!report || fprintf(report, "%.6f\t%.6f\t%ld\n", cpu, wall, peak_kib) < 0 ||
        fclose(report) != 0)
        die(path);
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fputs("usage: measure REPORT COMMAND [ARGUMENT...]\n", stderr);
        return EXIT_FAILURE;
    }

    double start = wall_seconds();
    int status = run(argv + 2);
    write_report(argv[1], wall_seconds() - start);
    return status;
}
