#ifndef UPDATE_H
#define UPDATE_H

/* Names the running image, and applies update.tsp if there is one. It gives 0 on success. */
int update(void);

#endif
