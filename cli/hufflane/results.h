// What -l and -b print, as a table or as JSON.
#pragma once

#include <hufflane/files.hpp>
#include <set>

namespace hufflane::cli {

// Gives the text piece by piece, so that a long batch takes no memory.
class ListingPrinter {
 public:
  // With `outlined`, the lines of its blocks stand before each file's row.
  ListingPrinter(bool json, bool outlined) : json_(json), outlined_(outlined) {}

  std::string add(const FileReport& report, const std::set<int>& format_versions);
  [[nodiscard]] std::string finish() const;

 private:
  bool json_;
  bool outlined_;
  uint64_t files_ = 0;
  FileListing total_;
};

struct BenchmarkSetup {
  std::string cpu;
  std::string model;
  int level = 0;
  size_t threads = 0;
  bool checksum = true;
};

struct BenchmarkResult {
  std::string file;
  uint64_t content_size = 0;
  uint64_t compressed_size = 0;
  double encode_mb_per_s = 0;
  double decode_mb_per_s = 0;
};

std::string benchmark_heading(const BenchmarkSetup& setup);
std::string benchmark_row(const BenchmarkResult& result);
std::string benchmark_json(const BenchmarkSetup& setup, std::span<const BenchmarkResult> results);

}  // namespace hufflane::cli
