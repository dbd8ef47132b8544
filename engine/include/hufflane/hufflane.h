/* hufflane: a fast Huffman codec. This is the C interface; hufflane.hpp wraps it for C++.
 *
 * The caller owns every buffer, pads none, and keeps input and output apart. A pointer may be null
 * where its size is 0. No call prints, aborts or throws. Any call that returns a status may give
 * HFL_ERROR_ARGUMENT for a null pointer and HFL_ERROR_MEMORY. After an error the output buffer's
 * contents are unspecified, and the context can be used again. Even on success, a call may use all
 * the output room it is given as scratch. */
#ifndef HUFFLANE_HUFFLANE_H_
#define HUFFLANE_HUFFLANE_H_

#include <stddef.h>
#include <stdint.h>

/* The version of this header; hfl_version gives that of the library that is running. */
#define HFL_VERSION_MAJOR 1
#define HFL_VERSION_MINOR 2
#define HFL_VERSION_PATCH 0
#define HFL_VERSION_NUMBER (HFL_VERSION_MAJOR * 10000 + HFL_VERSION_MINOR * 100 + HFL_VERSION_PATCH)
#define HFL_VERSION_STRING "1.2.0"

#define HFL_API __attribute__((visibility("default")))

/* As in C, an enum can hold any int, so a value out of range is an error like any other. */
#if defined(__cplusplus) && __cplusplus >= 201103L
#define HFL_ENUM_BASE : int
#else
#define HFL_ENUM_BASE
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The outcome of a call. Later releases may add errors. */
typedef enum hfl_status HFL_ENUM_BASE {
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
typedef enum hfl_option HFL_ENUM_BASE {
  HFL_THREADS = 0,    /* 1 (default) to 1024, or 0 for all usable cores */
  HFL_LEVEL = 1,      /* 1 (fastest) to 9 (smallest); default 5 */
  HFL_CHECKSUM = 2,   /* 1 (default) or 0; a checksum that is present is always verified */
  HFL_MODEL = 3,      /* an hfl_model */
  HFL_TABLE_MODE = 4, /* an hfl_table_mode */
  /* The layout hints, from here to HFL_RECORD, say how the input's numbers lie. 0 (default) leaves
   * one to detection. They need HFL_MODEL_AUTO or HFL_MODEL_PLANES. A wrong one costs size only.
   * HFL_RECORD excludes a type wider than a byte, and more than one channel. */
  HFL_TYPE = 5,     /* an hfl_type */
  HFL_CHANNELS = 6, /* interleaved elements in a sample, up to HFL_MAX_CHANNELS: 2 for stereo */
  HFL_ROW = 7,      /* samples (or records) in a row, up to HFL_MAX_ROW */
  HFL_RECORD = 8,   /* bytes in a record of mixed fields, up to HFL_MAX_RECORD */
  /* 3 (default); 2 for what release 1.1 reads; or 1 for release 1.0, which excludes the three
   * above, I24 and big-endian types. */
  HFL_FORMAT_VERSION = 9
} hfl_option;

#define HFL_MAX_CHANNELS 65535
#define HFL_MAX_ROW 2147483647
#define HFL_MAX_RECORD 255

/* How bytes become symbols. */
typedef enum hfl_model HFL_ENUM_BASE {
  HFL_MODEL_AUTO = 0,    /* chosen from the data, block by block (default) */
  HFL_MODEL_BYTES = 1,   /* one code for each byte */
  HFL_MODEL_PLANES = 2,  /* every layout of numbers or records, and never repeats */
  HFL_MODEL_CONTEXT = 3, /* the previous byte chooses the code */
  HFL_MODEL_PAIRS = 4,   /* one code for each two bytes */
  HFL_MODEL_REPEATS = 5  /* look for repeats in every block, at any level; needs format version 3 */
} hfl_model;

/* How far one code reaches. */
typedef enum hfl_table_mode HFL_ENUM_BASE {
  HFL_TABLE_ADAPTIVE = 0, /* codes follow the data (default) */
  HFL_TABLE_GLOBAL = 1    /* one byte code for the whole input; no other model, no layout hint */
} hfl_table_mode;

/* The elements that are split into byte planes: little-endian, unless HFL_TYPE_BIG_ENDIAN is added.
 */
typedef enum hfl_type HFL_ENUM_BASE {
  HFL_TYPE_AUTO = 0, /* detected (default) */
  HFL_TYPE_BF16 = 1,
  HFL_TYPE_F16 = 2,
  HFL_TYPE_F32 = 3,
  HFL_TYPE_F64 = 4,
  HFL_TYPE_I8 = 5,
  HFL_TYPE_I16 = 6,
  HFL_TYPE_I32 = 7,
  HFL_TYPE_I24 = 8,
  HFL_TYPE_I64 = 9,
  HFL_TYPE_U8 = 10,
  HFL_TYPE_U16 = 11,
  HFL_TYPE_U32 = 12,
  HFL_TYPE_U64 = 13,
  HFL_TYPE_BIG_ENDIAN = 64 /* add to a type wider than a byte */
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

/* Decompresses `length` bytes of the content of joined frames, from offset `start`, into `dst`. It
 * decodes and verifies only the blocks that hold them. A range that runs past the end is cut short:
 * `*written` gets its size (0 on failure). Fails with HFL_ERROR_RANGE if `start` exceeds the
 * content's size, or with the status that names what is wrong with the input. */
HFL_API hfl_status hfl_decompress_range(hfl_context* context, const void* src, size_t size,
                                        uint64_t start, void* dst, size_t length, size_t* written);

/* What hfl_inspect finds. */
typedef struct hfl_info {
  uint64_t content_size; /* of the blocks that are present in full */
  uint64_t frames;       /* complete frames */
  int needs_table;       /* 1 if the frame of some block names a shared table, or else 0 */
  uint32_t table_id;     /* the hfl_table_id of the first table so named */
} hfl_info;

/* Checks the headers and footers of joined frames against each other, without decoding or
 * verifying any block. The status tells what is known of the content's size:
 *   HFL_OK               it is info->content_size;
 *   HFL_ERROR_TRUNCATED  unknown: the input is valid as far as it goes, and `*info` covers that;
 *   any other            the input is invalid, and `*info` is all zeros.
 * A small valid input can hold a huge content, so compare the size with a cap before allocating. */
HFL_API hfl_status hfl_inspect(const void* src, size_t size, hfl_info* info);

/* A short English description of any status. The library owns the text. */
HFL_API const char* hfl_status_message(hfl_status status);

/* The kernels in use: "avx512", "avx2", "sse4", "neon" or "scalar". The environment variable
 * HUFFLANE_TARGET, read once and in any case, caps them; an unknown name is ignored. The library
 * owns the text. */
HFL_API const char* hfl_target(void);

/* The library's version, as "1.2.0". The library owns the text. */
HFL_API const char* hfl_version(void);

/* Streams
 *
 * A context carries one stream at a time. The first streaming call begins it, and it ends when a
 * call with HFL_FINISH sets `*done`, or with hfl_reset_stream. It keeps the options and the table
 * that it began with: hfl_set, hfl_set_table and one-shot calls are allowed meanwhile and do not
 * change its bytes. Its buffers take about 1 MiB with one thread, and 2 MiB a thread with more.
 *
 * Each call advances both positions and keeps no pointer. It sets `*done` to 1 once it has taken
 * all the input and written all that `step` asks for. Otherwise the output is full: make room, and
 * call again with the same step and the rest of the input.
 *
 * HFL_ERROR_ARGUMENT (also for a position past its size) and HFL_ERROR_SEQUENCE (a stream in the
 * other direction; another step after HFL_FINISH; input after HFL_FINISH has taken the last) change
 * nothing. After any other error the output up to its position is good, and every streaming call
 * repeats the error until hfl_reset_stream. */

/* A stream's input. Bytes from `position` to `size` are still to be read. */
typedef struct hfl_input {
  const void* data;
  size_t size;
  size_t position;
} hfl_input;

/* A stream's output. Bytes from `position` to `size` are free. */
typedef struct hfl_output {
  void* data;
  size_t size;
  size_t position;
} hfl_output;

/* How far a streaming call goes. */
typedef enum hfl_step HFL_ENUM_BASE {
  HFL_CONTINUE = 0, /* more input follows; some may be held back until every thread has work */
  HFL_FLUSH = 1,    /* more input follows; write all that the input so far allows */
  HFL_FINISH = 2    /* this is the last input */
} hfl_step;

/* Compresses into one frame. Without HFL_FLUSH its bytes are those of hfl_compress. After a flush,
 * which ends a block early, the output so far decodes to all the input so far. Fails with
 * HFL_ERROR_OPTIONS_CONFLICT, or HFL_ERROR_NOT_SEEKABLE for HFL_TABLE_GLOBAL; no stream begins. */
HFL_API hfl_status hfl_compress_stream(hfl_context* context, hfl_input* input, hfl_output* output,
                                       hfl_step step, int* done);

/* Decompresses joined frames, and hands out a block only when it has verified all of it. Damage is
 * reported as by hfl_decompress, after the blocks before it. Only HFL_FINISH tells a clean end from
 * a cut, which is HFL_ERROR_TRUNCATED. */
HFL_API hfl_status hfl_decompress_stream(hfl_context* context, hfl_input* input, hfl_output* output,
                                         hfl_step step, int* done);

/* Abandons the context's stream, if it has one. Options and memory stay. Null is allowed. */
HFL_API void hfl_reset_stream(hfl_context* context);

/* Shared tables
 *
 * A table is a byte code that both sides know, so that short data need not carry one. It never
 * changes, and any number of threads and contexts may use it at once. The calls that make one give
 * it to the caller, who frees it with hfl_table_destroy; on failure they set `*table` to null. */
typedef struct hfl_table hfl_table;

/* Makes the best table for data like `samples`, which are simply joined. Every byte value gets a
 * code, whether it occurs or not. */
HFL_API hfl_status hfl_table_train(const void* samples, size_t size, hfl_table** table);

/* Makes a table from the code length in bits of each of the 256 byte values, 0 for no code. Fails
 * with HFL_ERROR_ARGUMENT if a length exceeds 16 or the sum of 2^-length over the codes exceeds 1.
 */
HFL_API hfl_status hfl_table_from_lengths(const uint8_t lengths[256], hfl_table** table);

/* Makes a table from exactly the bytes that hfl_table_save wrote. Fails with HFL_ERROR_FORMAT,
 * _VERSION, _TRUNCATED, _TRAILING_DATA, _CHECKSUM or _CORRUPT. */
HFL_API hfl_status hfl_table_load(const void* src, size_t size, hfl_table** table);

/* Frees a table. Null is allowed. */
HFL_API void hfl_table_destroy(hfl_table* table);

/* The size of a saved table. */
#define HFL_TABLE_SAVED_SIZE 265

/* Writes the table in a portable form and sets `*written` to its size (0 on failure). Fails with
 * HFL_ERROR_OUTPUT_TOO_SMALL if `capacity` is under HFL_TABLE_SAVED_SIZE. */
HFL_API hfl_status hfl_table_save(const hfl_table* table, void* dst, size_t capacity,
                                  size_t* written);

/* The number by which frames name the table: a hash of its lengths. 0 for null. */
HFL_API uint32_t hfl_table_id(const hfl_table* table);

/* Lends a table to a context, or takes it back with null. It must stay alive while it is set, and
 * while a stream that began with it lasts. Frames then name the table and use it where it is
 * smaller, in blocks of up to 64 KiB. Used or not, decompressing them without it gives
 * HFL_ERROR_TABLE_MISSING or HFL_ERROR_TABLE_WRONG. */
HFL_API hfl_status hfl_set_table(hfl_context* context, const hfl_table* table);

/* Encodes any string into 1 to `size` + 1 bytes, with no frame and no checksum, and sets `*written`
 * (0 on failure). The caller keeps that size. Allocates nothing. Fails with
 * HFL_ERROR_OUTPUT_TOO_SMALL only if the result exceeds `capacity`. */
HFL_API hfl_status hfl_table_encode(const hfl_table* table, const void* src, size_t size, void* dst,
                                    size_t capacity, size_t* written);

/* Decodes exactly one encoded string into fewer than 8 * `size` bytes, and sets `*written` (0 on
 * failure). Allocates nothing. Fails with HFL_ERROR_OUTPUT_TOO_SMALL, HFL_ERROR_CORRUPT, or
 * HFL_ERROR_TRUNCATED if `size` is 0. Damage or another table may give wrong bytes with HFL_OK. */
HFL_API hfl_status hfl_table_decode(const hfl_table* table, const void* src, size_t size, void* dst,
                                    size_t capacity, size_t* written);

/* Encodes `count` strings, each as hfl_table_encode does. Both arrays have `count` + 1 elements:
 * string i runs from src_offsets[i] to src_offsets[i + 1] in `src`, and the call fills dst_offsets
 * likewise, from 0. A capacity of `size` + `count` always suffices. Fails as the single call does,
 * or with HFL_ERROR_ARGUMENT if offsets fall or exceed `size`; dst_offsets is then unspecified. */
HFL_API hfl_status hfl_table_encode_batch(const hfl_table* table, const void* src, size_t size,
                                          const size_t* src_offsets, size_t count, void* dst,
                                          size_t capacity, size_t* dst_offsets);

/* Decodes `count` strings, each as hfl_table_decode does. Offsets are as in the call above. */
HFL_API hfl_status hfl_table_decode_batch(const hfl_table* table, const void* src, size_t size,
                                          const size_t* src_offsets, size_t count, void* dst,
                                          size_t capacity, size_t* dst_offsets);

#ifdef __cplusplus
}
#endif

#undef HFL_ENUM_BASE

#endif /* HUFFLANE_HUFFLANE_H_ */
