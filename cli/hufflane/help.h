#pragma once

#include <string_view>

namespace hufflane::cli {

// A test checks that the manual page, docs/command.md and the completion know every flag in here.
inline constexpr std::string_view kHelp = R"(Usage: hufflane [OPTION]... [FILE]...
Compress each FILE to FILE.hfl with a fast Huffman coder, or restore it.
With no FILE, or with -, filter standard input to standard output.

Actions:
  -z, --compress          compress (the default)
  -d, --decompress        restore .hfl and Unix pack (.z) files
  -t, --test              verify and list all damage, writing nothing
  -l, --list              show sizes, ratio, blocks, models and format versions
      --range START:LENGTH  restore only these bytes, to standard output or -o;
                          K, M, G, T allowed; without LENGTH, to the end
      --recover           with -d: write what survives damage, and list the rest
  -b, --benchmark         time encoding and decoding of each FILE in memory
      --train             make a shared table from sample FILEs; needs -o

Files:
  -c, --stdout            write to standard output (also --to-stdout)
  -o, --output FILE       write to FILE; one input only
      --output-dir DIR    write below DIR, mirroring the inputs' paths
  -r, --recursive         walk folders; links and special files are skipped
      --files-from LIST   read names from LIST (- for standard input),
                          one a line or NUL-terminated
  -f, --force             overwrite; allow compressed data on a terminal
  -k, --keep              keep the source (the default)
      --rm                remove the source once its output is on the disk
      --no-sync           with --rm, do not wait for the disk
  -n, --no-name           ignored, as no name or time is ever stored

Coding:
  -1 ... -9               fastest (--fast) to smallest (--best); default -5
      --model MODEL       auto (default), bytes, planes, repeats, context, pairs
      --table MODE        adaptive (default), or global: one code for a file
  -D, --shared-table FILE  code with a table made by --train
      --format FORMAT     hfl (default), or pack for Unix .z files
      --format-version N  3 (default); 2 or 1 for hufflane 1.1 or 1.0 to read
      --no-check          write no checksums (--check is the default)
  -T, --threads N         0, the default, means all usable cores

Layout of numbers (detected unless given; a wrong hint costs only size):
      --type TYPE         i8 i16 i24 i32 i64 u8 u16 u32 u64 bf16 f16 f32 f64;
                          for big-endian add be, as in i16be; NumPy's
                          names work too: float32, int16, '>f4'
      --channels N        interleaved elements in a sample: 2 for stereo
      --row N             samples, or records, in a row
      --record N          bytes in a record of mixed fields

Messages:
  -q, --quiet             errors only; twice, nothing
  -v, --verbose           a line for each file; with -l, each block's parts
      --progress          always show the bar (--no-progress: never)
      --json              print the results of -l or -b as JSON
  -h, --help              show this help
  -V, --version           show the version and the kernels in use

Examples:
  hufflane --rm model.safetensors            leaves only model.safetensors.hfl
  hufflane -d model.safetensors.hfl          restores it and keeps the .hfl
  tar -I hufflane -cf data.tar.hfl data/
  hufflane -r --output-dir backup logs/      writes backup/logs/.../NAME.hfl
  find . -name '*.raw' -print0 | hufflane --files-from -
  hufflane --range 2M:4K scan.hfl > piece    decodes one block

Exit status: 0 for success, 1 for an error, 2 for wrong usage. See hufflane(1).
)";

}  // namespace hufflane::cli
