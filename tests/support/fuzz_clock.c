/* Ends a fuzzer after FUZZ_SECONDS of processor time. libFuzzer's own limit counts wall time, of
 * which a busy machine gives it any share. It takes SIGUSR1 as a request to finish. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    const char *seconds = getenv("FUZZ_SECONDS");
    if (!seconds)
        return 0;
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1};
    struct itimerspec limit = {.it_value.tv_sec = strtol(seconds, NULL, 10)};
    timer_t timer;
    if (timer_create(CLOCK_PROCESS_CPUTIME_ID, &event, &timer) ||
        timer_settime(timer, 0, &limit, NULL)) {
        perror("FUZZ_SECONDS");
        exit(EXIT_FAILURE);
    }
    return 0;
}
