/* hufflane: a fast Huffman codec. This is the C interface; hufflane.hpp wraps it for C++.
 *
 * The caller owns every buffer, pads none, and keeps input and output apart. A pointer may be null
 * where its size is 0. No call prints, aborts or throws. Any call that returns a status may give
 * HFL_ERROR_ARGUMENT for a null pointer and HFL_ERROR_MEMORY. After an error the output buffer's
 * contents are unspecified, and the context can be used again. */
#ifndef HUFFLANE_HUFFLANE_H_
#define HUFFLANE_HUFFLANE_H_

#include <stddef.h>
#include <stdint.h>

#define HFL_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* The outcome of a call. Later releases may add errors. */
typedef enum hfl_status {
  HFL_OK = 0,
  HFL_ERROR_ARGUMENT = 1,          /* a null pointer, or an option or value out of range */
  HFL_ERROR_MEMORY = 2,            /* an allocation failed */
  HFL_ERROR_OUTPUT_TOO_SMALL = 3,  /* the result does not fit the capacity or cap given */
  HFL_ERROR_TRUNCATED = 4,         /* the input ends early */
  HFL_ERROR_CORRUPT = 5,           /* the input breaks a rule of the format */
  HFL_ERROR_CHECKSUM = 6,          /* a block is damaged or out of place */
  HFL_ERROR_VERSION = 7,           /* the input has a format version that this release lacks */
  HFL_ERROR_FORMAT = 8,            /* the input is not hufflane data */
  HFL_ERROR_TRAILING_DATA = 9,     /* something other than zeros follows the last frame */
  HFL_ERROR_TABLE_MISSING = 10,    /* the frame needs a shared table, and none is set */
  HFL_ERROR_TABLE_WRONG = 11,      /* the frame needs another shared table than the one set */
  HFL_ERROR_NOT_SEEKABLE = 12,     /* HFL_TABLE_GLOBAL needs a buffer or a seekable file */
  HFL_ERROR_OPTIONS_CONFLICT = 13, /* the options set exclude each other */
  HFL_ERROR_RANGE = 14,            /* the range starts past the end of the content */
  HFL_ERROR_SEQUENCE = 15,         /* the call does not fit the stream in progress */
  HFL_ERROR_LIMIT = 16,            /* the input exceeds what the format can hold */
  HFL_ERROR_IO = 17,               /* a file could not be read or written */
  HFL_ERROR_INTERNAL = 18          /* threads could not start, or the input changed mid-call */
} hfl_status;

/* What hfl_set changes. All but HFL_THREADS affect compression only. */
typedef enum hfl_option {
  HFL_THREADS = 0,    /* 1 (default) to 1024, or 0 for all usable cores */
  HFL_LEVEL = 1,      /* 1 (fastest) to 9 (smallest); default 5 */
  HFL_CHECKSUM = 2,   /* 1 (default) or 0; a checksum that is present is always verified */
  HFL_MODEL = 3,      /* an hfl_model */
  HFL_TABLE_MODE = 4, /* an hfl_table_mode */
  HFL_TYPE = 5        /* an hfl_type; needs HFL_MODEL_AUTO or HFL_MODEL_PLANES */
} hfl_option;

/* How bytes become symbols. */
typedef enum hfl_model {
  HFL_MODEL_AUTO = 0,    /* chosen from the data, block by block (default) */
  HFL_MODEL_BYTES = 1,   /* one code for each byte */
  HFL_MODEL_PLANES = 2,  /* numbers split into byte planes */
  HFL_MODEL_CONTEXT = 3, /* the previous byte chooses the code */
  HFL_MODEL_PAIRS = 4    /* one code for each two bytes */
} hfl_model;

/* How far one code reaches. */
typedef enum hfl_table_mode {
  HFL_TABLE_ADAPTIVE = 0, /* codes follow the data (default) */
  HFL_TABLE_GLOBAL = 1    /* one byte code for the whole input; no other model, no HFL_TYPE */
} hfl_table_mode;

/* The little-endian elements that the planes model splits. */
typedef enum hfl_type {
  HFL_TYPE_AUTO = 0, /* detected (default) */
  HFL_TYPE_BF16 = 1,
  HFL_TYPE_F16 = 2,
  HFL_TYPE_F32 = 3,
  HFL_TYPE_F64 = 4,
  HFL_TYPE_I8 = 5,
  HFL_TYPE_I16 = 6,
  HFL_TYPE_I32 = 7
} hfl_type;

/* Options and working memory. Reusable; one caller at a time. */
typedef struct hfl_context hfl_context;

/* Returns a context that the caller frees with hfl_destroy, or null if memory ran out. */
HFL_API hfl_context* hfl_create(void);

/* Frees a context. Null is allowed. */
HFL_API void hfl_destroy(hfl_context* context);

/* Sets an option for later calls. Fails with HFL_ERROR_ARGUMENT, and changes nothing, if the option
 * is unknown or the value out of range. */
HFL_API hfl_status hfl_set(hfl_context* context, hfl_option option, int64_t value);

/* The most that hfl_compress writes for `size` bytes, with any options; 0 if that overflows. */
HFL_API size_t hfl_compress_bound(size_t size);

/* Compresses `src` into one frame and sets `*written` to its size (0 on failure). Fails with
 * HFL_ERROR_OUTPUT_TOO_SMALL only if the frame exceeds `capacity`, or HFL_ERROR_OPTIONS_CONFLICT.
 */
HFL_API hfl_status hfl_compress(hfl_context* context, const void* src, size_t size, void* dst,
                                size_t capacity, size_t* written);

/* Decompresses one or more joined frames and sets `*written` to the content's size (0 on failure).
 * Fails with HFL_ERROR_OUTPUT_TOO_SMALL or the status that names what is wrong with the input. */
HFL_API hfl_status hfl_decompress(hfl_context* context, const void* src, size_t size, void* dst,
                                  size_t capacity, size_t* written);

/* A short English description of any status. The library owns the text. */
HFL_API const char* hfl_status_message(hfl_status status);

/* The kernels in use: "avx512", "avx2", "sse4", "neon" or "scalar". The environment variable
 * HUFFLANE_TARGET, read once, caps them. The library owns the text. */
HFL_API const char* hfl_target(void);

/* The library's version, as "1.0.0". The library owns the text. */
HFL_API const char* hfl_version(void);

#ifdef __cplusplus
}
#endif

#endif /* HUFFLANE_HUFFLANE_H_ */
