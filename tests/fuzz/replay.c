/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Feeds a fuzz target the files named on the command line, without libFuzzer. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

static int replay(const char* path)
{
    FILE* file = fopen(path, "rb");
    if (!file)
        return 0;
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    /* Exactly as long as the input, so that the sanitizer sees a read past its end. */
    uint8_t* data = size >= 0 ? malloc(size > 0 ? (size_t)size : 1) : NULL;
    rewind(file);
    const int complete = data && fread(data, 1, (size_t)size, file) == (size_t)size;
    fclose(file);
    if (complete)
        LLVMFuzzerTestOneInput(data, (size_t)size);
    free(data);
    return complete;
}

int main(int count, char** paths)
{
    LLVMFuzzerTestOneInput((const uint8_t*)"", 0);
    for (int i = 1; i < count; i++) {
        puts(paths[i]);
        if (!replay(paths[i])) {
            perror(paths[i]);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
