// Lets Bun's musl build start on Debian, so that the musl binary can be tested without Alpine.
//
// Bun needs libstdc++, and Debian's refers to a few names that only glibc has. It also asks for glibc's loader, so
// this file is built under the loader's name and supplies them. skimjson's own binary uses none of it.
char __libc_single_threaded = 0;
int __cpu_model[4];

void __cpu_indicator_init(void) {}
int __cxa_thread_atexit_impl(void) { return 0; }
int _dl_find_object(void) { return -1; }
void __strftime_l(void) { __builtin_trap(); }
void arc4random(void) { __builtin_trap(); }
