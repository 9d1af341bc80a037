#include "core/files/output_file.hpp"

#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <vector>

#include "core/error.hpp"
#include "core/files/input_file.hpp"
#include "core/parallel.hpp"
#include "tests/support/files.hpp"

namespace jdna {
namespace {

class Outputs : public testing::Test {
 protected:
  std::string content(std::string_view name) const {
    return read_text(folder_.path(name), 1 << 24);
  }
  auto file_count() const {
    return std::distance(std::filesystem::directory_iterator(folder_.path()), {});
  }
  bool refused(const std::vector<std::string>& inputs,
               const std::vector<std::string>& outputs) const {
    try {
      refuse_overwriting(inputs, outputs);
      return false;
    } catch (const ConfigError&) {
      return true;
    }
  }

  test::ScratchFolder folder_;
  const std::string large_ = std::string(1 << 20, 'x');
};

TEST_F(Outputs, TheEarlierFileStaysUntilTheNewOneIsWhole) {
  const std::string path = folder_.write("result", "earlier");
  {
    OutputFile abandoned(path);
    abandoned.write(large_);
  }
  OutputFile file(path);
  file.write("head");
  file.write(large_);
  EXPECT_EQ(content("result"), "earlier");
  file.commit();
  EXPECT_TRUE(content("result") == "head" + large_);
  EXPECT_EQ(file_count(), 1);
}

TEST_F(Outputs, AKillLeavesNothingUnderTheName) {
  const auto die_while_writing = [&] {
    OutputFile file(folder_.path("result"));
    file.write(large_);
    raise(SIGKILL);
  };
  EXPECT_EXIT(die_while_writing(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_FALSE(std::filesystem::exists(folder_.path("result")));
}

TEST_F(Outputs, AWriteThatFailsHarmsNoEarlierResult) {
  const std::string path = folder_.write("result", "earlier");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{.rlim_cur = 4096, .rlim_max = before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(write_file(path, large_), DataError);
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(content("result"), "earlier");
  EXPECT_EQ(file_count(), 1);
}

TEST_F(Outputs, PlacesThatCannotBeWrittenAreNamed) {
  const auto refuses = [](const std::string& path, const std::string& remedy) {
    EXPECT_THAT([&] { write_file(path, "x"); },
                testing::ThrowsMessage<DataError>(testing::HasSubstr(remedy)));
  };
  refuses(folder_.path("missing/result"), "make its folder");
  refuses(folder_.path(), "not a folder");
  refuses("/dev/full", "free some space");
}

TEST_F(Outputs, ALinkAndThePermissionsAreKept) {
  const std::string target = folder_.write("target", "earlier");
  const auto mode = std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  std::filesystem::permissions(target, mode);
  std::filesystem::create_symlink("target", folder_.path("link"));
  write_file(folder_.path("link"), "later");
  EXPECT_EQ(content("target"), "later");
  EXPECT_EQ(std::filesystem::status(target).permissions(), mode);
}

TEST_F(Outputs, GzipDependsOnTheContentAlone) {
  std::string text;
  for (int line = 0; text.size() < 2'500'000; ++line)
    text += std::to_string(line) + " and more text\n";
  with_threads(1, [&] { write_file(folder_.path("one.gz"), text); });
  with_threads(3, [&] {
    OutputFile file(folder_.path("three.gz"));
    for (std::size_t at = 0; at < text.size(); at += 9999) file.write(text.substr(at, 9999));
    file.commit();
  });
  EXPECT_TRUE(read_bytes(folder_.path("one.gz")) == read_bytes(folder_.path("three.gz")));
  EXPECT_TRUE(content("three.gz") == text);
  EXPECT_THROW(static_cast<void>(read_text(folder_.path("one.gz"), text.size() - 1)), DataError);
}

TEST_F(Outputs, AnOutputMayNotBeAnInputOrAnotherOutput) {
  const std::string input = folder_.write("input", "x");
  std::filesystem::create_symlink("input", folder_.path("soft"));
  std::filesystem::create_hard_link(input, folder_.path("hard"));
  EXPECT_TRUE(refused({input}, {folder_.path("soft")}));
  EXPECT_TRUE(refused({input}, {folder_.path("hard")}));
  EXPECT_TRUE(refused({folder_.path()}, {input}));
  EXPECT_TRUE(refused({}, {folder_.path("new"), folder_.path("./new")}));
  EXPECT_TRUE(refused({}, {"-", "-"}));
  EXPECT_FALSE(refused({input, ""}, {folder_.path("new"), "", "", "/dev/null", "/dev/null"}));
}

}  // namespace
}  // namespace jdna
