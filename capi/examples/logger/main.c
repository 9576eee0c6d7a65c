/*
 * A temperature logger that updates itself. RELEASE picks one of its four releases:
 *
 *   1  the first
 *   2  mends a threshold and a message
 *   3  adds a median filter
 *   4  adds the dew point and a date, which bring much of the C library with them
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "update.h"

enum { SAMPLES = 60 };

#if RELEASE >= 2
#define ALARM_CELSIUS 23.5f
#define ALARM "too warm"
#else
#define ALARM_CELSIUS 32.5f
#define ALARM "to warm"
#endif

/* Stands for a sensor, which now and then gives nonsense. */
static float read_celsius(int minute) {
    return minute % 17 == 16 ? 85.0f : 21.0f + 3.0f * sinf((float)minute / 9.0f);
}

#if RELEASE >= 3
static float median(float a, float b, float c) { return fmaxf(fminf(a, b), fminf(fmaxf(a, b), c)); }

static float filtered(float sample) {
    static float last[2] = {21.0f, 21.0f};
    float result = median(last[0], last[1], sample);
    last[0] = last[1];
    last[1] = sample;
    return result;
}
#else
static float filtered(float sample) { return sample; }
#endif

#if RELEASE >= 4
static void report_dew_point(double celsius, double humidity, time_t when) {
    double gamma = log(humidity) + 17.62 * celsius / (243.12 + celsius);
    char date[32];
    strftime(date, sizeof date, "%Y-%m-%d %H:%M", gmtime(&when));
    printf("%s: dew point %ld, vapour %ld Pa\n", date, lround(243.12 * gamma / (17.62 - gamma)),
           lround(611.2 * exp(gamma)));
}
#endif

static int by_value(const void *left, const void *right) {
    float a = *(const float *)left, b = *(const float *)right;
    return (a > b) - (a < b);
}

int main(void) {
    float samples[SAMPLES];
    int alarms = 0;
    for (int minute = 0; minute < SAMPLES; minute++) {
        samples[minute] = filtered(read_celsius(minute));
        alarms += samples[minute] > ALARM_CELSIUS;
    }
    qsort(samples, SAMPLES, sizeof *samples, by_value);
    printf("%d to %d degrees, " ALARM " for %d minutes\n", (int)samples[0], (int)samples[SAMPLES - 1], alarms);
#if RELEASE >= 4
    report_dew_point(samples[SAMPLES / 2], 0.55, 1000000000);
#endif
    return update();
}
