#pragma once

#include "io/batch/input_queue.h"
#include "io/batch/output_names.h"
#include "io/pipeline/transfer.h"

namespace hufflane::io {

// What the files of one batch share.
struct JobContext {
  const FileOptions& options;
  engine::Settings settings;
  engine::BlockDriver& driver;
  OutputNames& output_names;
  ListingDetails& listing_details;
  std::function<void(const FileProgress&)> progress;
  FileDamageCallback damaged;
};

// Takes one input from opening to removal. Throws on failure, with `report` as far as it got.
void run_file_job(const JobContext& batch, const QueuedInput& queued, FileReport& report);

}  // namespace hufflane::io
