/* SPDX-License-Identifier: BSD-2-Clause */

/* Shows progress from a thread of its own, since one library call can take many seconds. */

#include "report/progress.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "report/clock.h"
#include "report/message.h"
#include "report/number.h"
#include "report/thread.h"

#define REDRAW_SECONDS 1
#define LINE_SIZE      192

/* Less output than this is only a stream's header. */
#define HEADER_ALLOWANCE 32

/* The work at hand, for progress_print(). */
static struct progress *current;
static pthread_mutex_t current_lock = PTHREAD_MUTEX_INITIALIZER;

static bool shows_always;
static bool shows_never;

void progress_choose(bool always, bool never)
{
    shows_always = always;
    shows_never = never;
}

static void set_current(struct progress *progress)
{
    pthread_mutex_lock(&current_lock);
    current = progress;
    pthread_mutex_unlock(&current_lock);
}

static struct number_text ratio_text(const struct progress *progress, struct totals totals)
{
    return progress->direction == ZPZ_ENCODE ? number_ratio(totals.out, totals.in)
                                             : number_ratio(totals.in, totals.out);
}

/* Speeds count uncompressed bytes in both directions. */
static struct number_text speed_text(const struct progress *progress, struct totals totals,
                                     double seconds)
{
    uint64_t size = progress->direction == ZPZ_ENCODE ? totals.in : totals.out;

    return number_size(seconds > 0 ? (uint64_t)((double)size / seconds) : 0);
}

/* With all the input read, nothing tells how much of the work remains. */
static void describe_time_left(const struct progress *progress, double seconds, char *text,
                               size_t size)
{
    uint64_t done = progress->totals.in;
    uint64_t total = progress->input_size;

    if (total != ZPZ_SIZE_UNKNOWN && done > 0 && done < total) {
        double left = seconds * (double)(total - done) / (double)done;

        (void)snprintf(text, size, ", %s left", number_duration((uint64_t)left + 1).text);
    }
}

static void describe(const struct progress *progress, char *line, size_t size)
{
    uint64_t done = progress->totals.in;
    uint64_t total = progress->input_size;
    double seconds = clock_seconds() - progress->start_time;
    char share[16] = "";
    char left[48] = "";

    if (total != ZPZ_SIZE_UNKNOWN && done <= total)
        (void)snprintf(share, sizeof share, " (%d%%)",
                       done < total ? (int)(100 * (double)done / (double)total) : 99);

    /* Until something comes out, the input has only been gathered, and its pace says nothing. */
    if (progress->lead == 0) {
        (void)snprintf(line, size, "%s read%s", number_size(done).text, share);
        return;
    }
    describe_time_left(progress, seconds, left, sizeof left);
    (void)snprintf(line, size, "%s done%s, ratio %s, %s/s%s", number_size(done).text, share,
                   ratio_text(progress, progress->matched).text,
                   speed_text(progress, progress->totals, seconds).text, left);
}

/* A background job keeps off the screen, and so does a run that feeds a pager or an editor. */
static bool terminal_is_free(void)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    struct termios modes;

    return (foreground <= 0 || foreground == getpgrp()) && tcgetattr(STDERR_FILENO, &modes) == 0 &&
           (modes.c_lflag & ICANON) != 0;
}

/* A line that wrapped could not be erased. */
static void draw(const char *description)
{
    char line[LINE_SIZE + sizeof "zpz: "];
    struct winsize window;

    (void)snprintf(line, sizeof line, "zpz: %s", description);
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 &&
        window.ws_col < sizeof line)
        line[window.ws_col - 1] = '\0';
    if (terminal_is_free())
        message_status_line(line);
}

/* Returns false when the work is over. */
static bool await_next_line(struct progress *progress, char *line, size_t size)
{
    struct timespec deadline = {0};

    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += REDRAW_SECONDS;
    pthread_mutex_lock(&progress->lock);
    while (!progress->stopping &&
           pthread_cond_timedwait(&progress->wake, &progress->lock, &deadline) == 0)
        continue;

    bool working = !progress->stopping;

    describe(progress, line, size);
    pthread_mutex_unlock(&progress->lock);
    return working;
}

static void *keep_drawing(void *argument)
{
    struct progress *progress = argument;
    char line[LINE_SIZE];

    while (await_next_line(progress, line, sizeof line)) {
        if (progress->logs)
            message_answer(progress->shown, line);
        else
            draw(line);
    }
    message_status_line("");
    return NULL;
}

void progress_start(struct progress *progress, zpz_direction direction, const char *shown,
                    uint64_t input_size, bool may_draw)
{
    *progress = (struct progress){.direction = direction,
                                  .shown = shown,
                                  .input_size = input_size,
                                  .start_time = clock_seconds(),
                                  .logs = !isatty(STDERR_FILENO),
                                  .wake = PTHREAD_COND_INITIALIZER,
                                  .lock = PTHREAD_MUTEX_INITIALIZER};
    set_current(progress);
    if (shows_always ||
        (may_draw && !shows_never && message_shows(VERBOSITY_NORMAL) && !progress->logs))
        progress->drawing =
            thread_start(&progress->thread, THREAD_STACK_SMALL, keep_drawing, progress);
}

/* Each time output resumes, the input is about as far ahead as it was the first time. */
static void track_lead(struct progress *progress, struct totals totals)
{
    if (totals.out == progress->totals.out || totals.out <= HEADER_ALLOWANCE ||
        totals.in == progress->in_at_last_out)
        return;
    if (progress->lead == 0)
        progress->lead = totals.in;
    progress->in_at_last_out = totals.in;

    /* The lead varies by a block or so, which would swamp a smaller amount. */
    if (totals.in - progress->lead >= progress->lead / 4)
        progress->matched = (struct totals){totals.in - progress->lead, progress->totals.out};
}

void progress_update(struct progress *progress, struct totals totals)
{
    pthread_mutex_lock(&progress->lock);
    track_lead(progress, totals);
    progress->totals = totals;
    pthread_mutex_unlock(&progress->lock);
}

void progress_set_elapsed(struct progress *progress, double seconds)
{
    pthread_mutex_lock(&progress->lock);
    progress->start_time = clock_seconds() - seconds;
    pthread_mutex_unlock(&progress->lock);
}

void progress_print(void)
{
    char line[LINE_SIZE];

    pthread_mutex_lock(&current_lock);
    if (current != NULL) {
        pthread_mutex_lock(&current->lock);
        describe(current, line, sizeof line);
        pthread_mutex_unlock(&current->lock);
        message_answer(current->shown, line);
    }
    pthread_mutex_unlock(&current_lock);
}

void progress_stop(struct progress *progress, bool succeeded)
{
    struct totals totals = progress->totals;
    double seconds = clock_seconds() - progress->start_time;

    set_current(NULL);
    if (progress->drawing) {
        pthread_mutex_lock(&progress->lock);
        progress->stopping = true;
        pthread_cond_signal(&progress->wake);
        pthread_mutex_unlock(&progress->lock);
        pthread_join(progress->thread, NULL);
    }
    pthread_cond_destroy(&progress->wake);
    pthread_mutex_destroy(&progress->lock);

    if (succeeded && (shows_always || message_shows(VERBOSITY_VERBOSE))) {
        char line[LINE_SIZE];

        (void)snprintf(line, sizeof line, "%s -> %s, ratio %s, %s/s, %.2f s",
                       number_size(totals.in).text, number_size(totals.out).text,
                       ratio_text(progress, totals).text,
                       speed_text(progress, totals, seconds).text, seconds);
        message_answer(progress->shown, line);
    }
}
