/* SPDX-License-Identifier: BSD-2-Clause */

/* A list of drafts, and threads that touch nothing else: no file, no message and no signal. */

#include "batch/draft_pool.h"

#include "report/thread.h"

/* Only the main thread uses these. */
static struct draft *oldest;
static struct draft *newest;
static unsigned draft_count;
static pthread_t threads[ZPZ_THREADS_MAX];
static unsigned thread_count;

/* The lock guards what follows it, and the pool's fields in each draft. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_work = PTHREAD_COND_INITIALIZER;
static pthread_cond_t has_result = PTHREAD_COND_INITIALIZER;
static struct draft *waiting; /* The oldest that no thread has taken. */
static bool stopping;

/* Returns NULL when the thread is to end. */
static struct draft *take_work(void)
{
    pthread_mutex_lock(&lock);
    while (waiting == NULL && !stopping)
        pthread_cond_wait(&has_work, &lock);

    struct draft *draft = stopping ? NULL : waiting;

    if (draft != NULL)
        waiting = draft->newer;
    pthread_mutex_unlock(&lock);
    return draft;
}

static void *keep_coding(void *unused)
{
    for (struct draft *draft; (draft = take_work()) != NULL;) {
        draft_code(draft);
        pthread_mutex_lock(&lock);
        draft->done = true;
        pthread_mutex_unlock(&lock);
        pthread_cond_signal(&has_result);
    }
    return unused;
}

void draft_pool_add(struct draft *draft, unsigned threads_max)
{
    pthread_mutex_lock(&lock);
    if (draft_count++ == 0)
        oldest = draft;
    else
        newest->newer = draft;
    newest = draft;
    if (waiting == NULL)
        waiting = draft;
    pthread_mutex_unlock(&lock);
    pthread_cond_signal(&has_work);

    /* A file on its own is better left to the library's threads. */
    while (draft_count > 1 && thread_count < draft_count && thread_count < threads_max &&
           thread_start(&threads[thread_count], THREAD_STACK_CODING, keep_coding, NULL))
        thread_count++;
}

bool draft_pool_is_empty(void)
{
    return draft_count == 0;
}

const struct draft *draft_pool_await_oldest(void)
{
    if (draft_count == 0 || thread_count == 0)
        return NULL;
    pthread_mutex_lock(&lock);
    while (!oldest->done)
        pthread_cond_wait(&has_result, &lock);
    pthread_mutex_unlock(&lock);
    return oldest;
}

static void free_oldest(void)
{
    draft_free(oldest);
    oldest = oldest->newer;
    draft_count--;
}

void draft_pool_drop_oldest(void)
{
    if (draft_pool_await_oldest() != NULL)
        free_oldest();
    else
        draft_pool_clear();
}

void draft_pool_clear(void)
{
    pthread_mutex_lock(&lock);
    stopping = true;
    pthread_cond_broadcast(&has_work);
    pthread_mutex_unlock(&lock);
    while (thread_count > 0)
        pthread_join(threads[--thread_count], NULL);
    stopping = false;
    waiting = NULL;
    while (draft_count > 0)
        free_oldest();
}
