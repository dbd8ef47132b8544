// The library's side of files. The tests of the command cover the rest, through the same calls.
#include <hufflane/files.hpp>

#include <gtest/gtest.h>

#include <cerrno>
#include <thread>

#include "engine/frame/headers.h"
#include "io/system/printable.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/test_data.h"

namespace hufflane {
namespace {

using Names = std::vector<std::string>;

class Files : public testing::Test {
 protected:
  Files() { folder.write("a", content); }

  static std::string text(size_t size) {
    const test::Data data = test::text_bytes(size);
    return {data.begin(), data.end()};
  }

  [[nodiscard]] std::string compressed_in_memory(std::span<const FileSetting> settings = {}) const {
    const std::unique_ptr<hfl_context, void (*)(hfl_context*)> context(hfl_create(), hfl_destroy);
    EXPECT_EQ(hfl_set(context.get(), HFL_LEVEL, options.level), HFL_OK);
    EXPECT_EQ(hfl_set(context.get(), HFL_TABLE_MODE, options.table_mode), HFL_OK);
    for (const auto& [option, value] : settings) {
      EXPECT_EQ(hfl_set(context.get(), option, value), HFL_OK);
    }
    std::string frame(hfl_compress_bound(content.size()), '\0');
    size_t size = 0;
    EXPECT_EQ(hfl_compress(context.get(), content.data(), content.size(), frame.data(),
                           frame.size(), &size),
              HFL_OK);
    return frame.substr(0, size);
  }

  const std::string content = text(2 * engine::kBlockSize + 99);
  test::ScratchFolder folder;
  FileOptions options;
};

TEST_F(Files, HoldTheBytesOfTheBufferCall) {
  options.overwrite = true;
  options.threads = 3;
  for (const hfl_table_mode mode : {HFL_TABLE_ADAPTIVE, HFL_TABLE_GLOBAL}) {
    for (const int level : {1, 5}) {
      options.table_mode = mode;
      options.level = level;
      const FileReport report = process_file(folder.path("a"), options);
      ASSERT_EQ(report.status, HFL_OK) << report.message;
      EXPECT_EQ(report.output, folder.path("a.hfl"));
      EXPECT_EQ(report.bytes_read, content.size());
      EXPECT_EQ(report.bytes_written, folder.read("a.hfl").size());
      EXPECT_TRUE(folder.read("a.hfl") == compressed_in_memory());
    }
  }
}

TEST_F(Files, SettingsApplyAsInTheBufferCallAndOverrideTheFields) {
  using Settings = std::vector<FileSetting>;
  options.overwrite = true;
  options.level = 9;
  for (const Settings& settings :
       {Settings{{HFL_LEVEL, 1}, {HFL_CHECKSUM, 0}, {HFL_THREADS, 2}},
        Settings{{HFL_LEVEL, 2}, {HFL_FORMAT_VERSION, 1}},
        Settings{{HFL_LEVEL, 2}, {HFL_TYPE, HFL_TYPE_I24}, {HFL_CHANNELS, 2}, {HFL_ROW, 50}}}) {
    ASSERT_EQ(process_file(folder.path("a"), options, settings).status, HFL_OK);
    EXPECT_TRUE(folder.read("a.hfl") == compressed_in_memory(settings));
  }
}

TEST_F(Files, BadSettingsAreNamed) {
  const auto message_for = [&](FileSetting setting, hfl_status status) {
    const FileReport report = process_file(folder.path("a"), options, {&setting, 1});
    EXPECT_EQ(report.status, status);
    return report.message;
  };
  EXPECT_EQ(message_for({HFL_RECORD, 256}, HFL_ERROR_ARGUMENT), "HFL_RECORD cannot be 256");
  EXPECT_EQ(message_for({HFL_THREADS, -1}, HFL_ERROR_ARGUMENT), "HFL_THREADS cannot be -1");
  EXPECT_EQ(message_for({static_cast<hfl_option>(99), 1}, HFL_ERROR_ARGUMENT),
            "option 99 cannot be 1");
  options.model = HFL_MODEL_BYTES;
  EXPECT_EQ(message_for({HFL_ROW, 5}, HFL_ERROR_OPTIONS_CONFLICT),
            "HFL_ROW and HFL_MODEL exclude each other");
  options.format = FileFormat::kPack;
  EXPECT_EQ(message_for({HFL_ROW, 5}, HFL_ERROR_OPTIONS_CONFLICT),
            "the pack format and HFL_ROW exclude each other");
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST_F(Files, RangeGoesToTheNamedOutput) {
  folder.write("a.hfl", compressed_in_memory());
  options.action = FileAction::kDecompress;
  options.range = {engine::kBlockSize + 5, 100};
  options.output = folder.path("part");
  const FileReport report = process_file(folder.path("a.hfl"), options);
  ASSERT_EQ(report.status, HFL_OK) << report.message;
  EXPECT_EQ(folder.read("part"), content.substr(engine::kBlockSize + 5, 100));
  EXPECT_LT(report.bytes_read, folder.read("a.hfl").size() * 2 / 3);
}

TEST_F(Files, ReportsTellCausesApart) {
  const FileReport missing = process_file(folder.path("b"), options);
  EXPECT_EQ(missing.status, HFL_ERROR_IO);
  EXPECT_EQ(missing.system_error, ENOENT);
  EXPECT_EQ(missing.message, folder.path("b") + ": cannot open: No such file or directory");
  EXPECT_EQ(process_file(folder.path("a") + '\0' + "b", options).system_error, EINVAL);

  folder.write("a.hfl", compressed_in_memory().substr(0, 999));
  EXPECT_EQ(process_file(folder.path("a"), options).system_error, EEXIST);
  options.action = FileAction::kTest;
  EXPECT_EQ(process_file(folder.path("a.hfl"), options).status, HFL_ERROR_TRUNCATED);
  EXPECT_EQ(process_file(folder.path("a"), options).status, HFL_ERROR_FORMAT);
}

TEST_F(Files, DamageIsListedAndTheRestRecovered) {
  std::string frame = compressed_in_memory();
  frame[99] ^= 1;
  folder.write("b.hfl", frame);
  options.action = FileAction::kRecover;
  std::vector<FileDamage> found;
  const Names inputs = {folder.path("b.hfl")};
  EXPECT_EQ(process_files(inputs, options, {}, {},
                          [&](const FileDamage& damage) { found.push_back(damage); }),
            HFL_ERROR_CHECKSUM);
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].file_offset, 6U);
  EXPECT_EQ(found[0].content_offset, 0U);
  EXPECT_EQ(found[0].content_size, engine::kBlockSize);
  EXPECT_TRUE(folder.read("b") ==
              std::string(engine::kBlockSize, 0) + content.substr(engine::kBlockSize));

  options.action = FileAction::kTest;
  EXPECT_TRUE(
      process_file(inputs[0], options)
          .message.ends_with("(file offset 6, content bytes 0 to 524287); 1 damaged range"));
}

TEST_F(Files, BadOptionsTouchNothing) {
  options.level = 10;
  EXPECT_EQ(process_file(folder.path("a"), options).status, HFL_ERROR_ARGUMENT);
  options = {};
  options.output = folder.path("a") + '\0' + "b";
  options.overwrite = true;
  EXPECT_EQ(process_file(folder.path("a"), options).status, HFL_ERROR_ARGUMENT);
  options = {};
  options.range = FileRange{};
  EXPECT_EQ(process_file(folder.path("a"), options).status, HFL_ERROR_OPTIONS_CONFLICT);
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST_F(Files, CallbacksHearOfEveryBlockAndFile) {
  std::vector<hfl_status> statuses;
  std::vector<uint64_t> positions;
  const FileCallbacks callbacks{
      .done = [&](const FileReport& report) { statuses.push_back(report.status); },
      .progress =
          [&](const FileProgress& progress) {
            EXPECT_EQ(progress.input_size, content.size());
            positions.push_back(progress.bytes_read);
          }};
  const Names inputs = {folder.path("missing"), folder.path("a")};
  EXPECT_EQ(process_files(inputs, options, callbacks), HFL_ERROR_IO);
  EXPECT_EQ(statuses, (std::vector{HFL_ERROR_IO, HFL_OK}));
  EXPECT_EQ(positions,
            (std::vector<uint64_t>{engine::kBlockSize, 2 * engine::kBlockSize, content.size()}));
}

TEST_F(Files, CallsRunSideBySide) {
  const Names outputs = {"0", "1", "2", "3"};
  std::vector<std::thread> threads;
  threads.reserve(outputs.size());
  for (const std::string& name : outputs) {
    threads.emplace_back([this, name] {
      FileOptions own;
      own.threads = 2;
      own.output = folder.path(name);
      EXPECT_EQ(process_file(folder.path("a"), own).status, HFL_OK);
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const std::string& name : outputs) EXPECT_TRUE(folder.read(name) == compressed_in_memory());
}

TEST(Printable, EscapesWhatCouldSteerATerminal) {
  EXPECT_EQ(io::printable("caf\xC3\xA9 \xF0\x9F\x98\x80"), "caf\xC3\xA9 \xF0\x9F\x98\x80");
  EXPECT_EQ(io::printable("a\tb\\x09"), R"(a\x09b\\x09)");
  EXPECT_EQ(io::printable("\xE2\x80\xA8"), R"(\xe2\x80\xa8)");
  // Overlong, a surrogate, and cut short.
  EXPECT_EQ(io::printable("\xC0\x9B\xED\xA0\x80\xE2\x82"), R"(\xc0\x9b\xed\xa0\x80\xe2\x82)");
}

}  // namespace
}  // namespace hufflane
