#include "cli/hufflane/results.h"

#include <nlohmann/json.hpp>

#include "cli/hufflane/console.h"
#include "io/system/printable.h"

namespace hufflane::cli {
namespace {

using Json = nlohmann::ordered_json;

// JSON cannot hold a name that is not UTF-8, so such bytes become U+FFFD.
std::string dump(const Json& value, int indent) {
  return value.dump(indent, ' ', true, Json::error_handler_t::replace);
}

Json sizes_json(const std::string& file, uint64_t compressed, uint64_t content) {
  Json sizes = {{"file", file}, {"compressed_size", compressed}, {"content_size", content}};
  sizes["ratio"] = nullptr;
  if (content != 0) sizes["ratio"] = static_cast<double>(compressed) / static_cast<double>(content);
  return sizes;
}

Json listing_json(const FileReport& report, const std::set<int>& format_versions) {
  const FileListing& listing = report.listing;
  Json entry = sizes_json(report.input, listing.compressed_size, listing.content_size);
  entry["format"] = listing.format == FileFormat::kPack ? "pack" : "hfl";
  entry["format_versions"] = format_versions;
  entry["frames"] = listing.frames;
  entry["blocks"] = listing.blocks;
  entry["checksum"] = listing.checksum;
  entry["table_id"] = listing.table_id ? Json(formatted("%08x", *listing.table_id)) : Json();
  entry["models"] = Json::object();
  for (const auto& [name, content_size] : listing.models) entry["models"][name] = content_size;
  if (report.status != HFL_OK) entry["error"] = report.message;
  return entry;
}

std::string listing_columns(const std::array<std::string, 9>& cells) {
  return formatted("%6s %7s %12s %12s %7s  %-5s  %-20s %-7s  %s\n", cells[0].c_str(),
                   cells[1].c_str(), cells[2].c_str(), cells[3].c_str(), cells[4].c_str(),
                   cells[5].c_str(), cells[6].c_str(), cells[7].c_str(), cells[8].c_str());
}

std::string listing_row(const FileListing& listing, const std::string& check,
                        const std::set<int>& format_versions, const std::string& name) {
  std::string versions;
  for (const int version : format_versions) {
    versions.append(versions.empty() ? "" : ",") += std::to_string(version);
  }
  std::string models = listing.format == FileFormat::kPack ? "pack:" : "";
  for (const FileListing::Model& model : listing.models) {
    if (&model != listing.models.data()) models += ',';
    models += model.name;
  }
  return listing_columns({std::to_string(listing.frames), std::to_string(listing.blocks),
                          std::to_string(listing.compressed_size),
                          std::to_string(listing.content_size),
                          format_percent(listing.compressed_size, listing.content_size), check,
                          models.empty() ? "-" : models, versions.empty() ? "-" : versions, name});
}

}  // namespace

std::string ListingPrinter::add(const FileReport& report, const std::set<int>& format_versions) {
  const FileListing& listing = report.listing;
  const bool first = files_++ == 0;
  if (json_) return (first ? "[\n  " : ",\n  ") + dump(listing_json(report, format_versions), -1);

  total_.frames += listing.frames;
  total_.blocks += listing.blocks;
  total_.compressed_size += listing.compressed_size;
  total_.content_size += listing.content_size;
  std::string text = first || outlined_
                         ? listing_columns({"Frames", "Blocks", "Compressed", "Content", "Ratio",
                                            "Check", "Models", "Version", "Name"})
                         : "";
  std::string name = io::printable(report.input);
  if (listing.table_id) name += formatted(" (table %08x)", *listing.table_id);
  if (report.status != HFL_OK) name += " (up to the error)";
  return text + listing_row(listing, listing.checksum ? "XXH3" : "none", format_versions, name);
}

std::string ListingPrinter::finish() const {
  if (json_) return files_ == 0 ? "[]\n" : "\n]\n";
  return files_ > 1 ? listing_row(total_, "-", {}, "(" + std::to_string(files_) + " files)") : "";
}

std::string benchmark_heading(const BenchmarkSetup& setup) {
  return formatted("hufflane %s on %s\ntarget %s, threads %zu, level %d, model %s, checksum %s\n",
                   hfl_version(), setup.cpu.c_str(), hfl_target(), setup.threads, setup.level,
                   setup.model.c_str(), setup.checksum ? "on" : "off") +
         "        Size   Compressed   Ratio  Encode MB/s  Decode MB/s  Name\n";
}

std::string benchmark_row(const BenchmarkResult& result) {
  return formatted("%12ju %12ju %7s %12.0f %12.0f  %s\n", uintmax_t{result.content_size},
                   uintmax_t{result.compressed_size},
                   format_percent(result.compressed_size, result.content_size).c_str(),
                   result.encode_mb_per_s, result.decode_mb_per_s,
                   io::printable(result.file).c_str());
}

std::string benchmark_json(const BenchmarkSetup& setup, std::span<const BenchmarkResult> results) {
  Json all = {{"version", hfl_version()},   {"cpu", setup.cpu},      {"target", hfl_target()},
              {"threads", setup.threads},   {"level", setup.level},  {"model", setup.model},
              {"checksum", setup.checksum}, {"files", Json::array()}};
  for (const BenchmarkResult& result : results) {
    Json entry = sizes_json(result.file, result.compressed_size, result.content_size);
    entry["encode_mb_per_s"] = result.encode_mb_per_s;
    entry["decode_mb_per_s"] = result.decode_mb_per_s;
    all["files"].push_back(std::move(entry));
  }
  return dump(all, 2) + "\n";
}

}  // namespace hufflane::cli
