#pragma once
#ifdef TUNING
#include <stdlib.h>
#include <stdio.h>
#include <time.h>
double tune_count(const char*, double);
#define TUNE(n,d) (getenv(#n)?atof(getenv(#n)):(d))
#define COUNT(n,x) ({static double *c; double *tune_slot(const char*); if(!c)c=tune_slot(#n); *c+=(x);})
static inline double tune_now(void){struct timespec t;clock_gettime(CLOCK_THREAD_CPUTIME_ID,&t);return t.tv_sec*1e3+t.tv_nsec*1e-6;}
#define TIC(n) COUNT(n,-tune_now())
#define TOC(n) COUNT(n,tune_now())
#else
#define TUNE(n,d) (d)
#define COUNT(n,x)
#define TIC(n)
#define TOC(n)
#endif
