/* Which program this is. The caller frees what these return. */
#ifndef KD_BASE_IDENTITY_H
#define KD_BASE_IDENTITY_H

/* Its file. A search of PATH might find another build, so Linux is asked which is running. */
char *kd_own_path(const char *as_called);
/* A hash of that file, which tells any two builds apart. */
char *kd_own_build(const char *as_called);

#endif
