#include "core/files/byte_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <string_view>
#include <system_error>
#include <utility>

#include "core/error.hpp"
#include "core/files/gzip_source.hpp"
#include "core/files/input_file.hpp"

namespace jdna {
namespace {

constexpr std::size_t kSourceChunkBytes = std::size_t{1} << 17;

/// Lets a format be told from the first bytes of a source that cannot be rewound.
class PeekedSource final : public ByteSource {
 public:
  explicit PeekedSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {
    head_.resize(source_->read(head_.data(), head_.size()));
  }

  [[nodiscard]] std::string_view head() const { return head_; }
  void skip(std::size_t count) { head_.erase(0, count); }

  std::size_t read(char* buffer, std::size_t size) override {
    const std::size_t copied = head_.copy(buffer, size);
    skip(copied);
    return copied + source_->read(buffer + copied, size - copied);
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string head_ = std::string(8, '\0');
};

class Utf16Source final : public ByteSource {
 public:
  Utf16Source(std::unique_ptr<ByteSource> source, const char* encoding, std::string name)
      : source_(std::move(source)),
        name_(std::move(name)),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1)
      throw DataError(fmt::format("{}: this system cannot read UTF-16; save it as UTF-8", name_));
  }
  ~Utf16Source() override { iconv_close(converter_); }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && (given_ < output_.size() || convert_chunk())) {
      const std::size_t copied = output_.copy(buffer + filled, size - filled, given_);
      given_ += copied;
      filled += copied;
    }
    return filled;
  }

 private:
  bool convert_chunk() {
    const std::size_t kept = input_.size();
    input_.resize(kept + kSourceChunkBytes);
    input_.resize(kept + source_->read(input_.data() + kept, kSourceChunkBytes));
    if (input_.empty()) return false;
    const bool ended = input_.size() == kept;
    output_.resize(2 * input_.size());
    char* from = input_.data();
    char* to = output_.data();
    std::size_t unread = input_.size();
    std::size_t room = output_.size();
    iconv(converter_, &from, &unread, &to, &room);
    // Up to three bytes of a character may wait for the next chunk.
    if (unread > (ended ? 0 : 3)) {
      throw DataError(
          fmt::format("{}: the UTF-16 text is damaged or cut off; save it again, as UTF-8", name_));
    }
    input_.erase(0, input_.size() - unread);
    output_.resize(output_.size() - room);
    given_ = 0;
    return true;
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  iconv_t converter_;
  std::string input_;
  std::string output_;
  std::size_t given_ = 0;
};

void refuse_other_containers(std::string_view head, std::string_view name) {
  struct Container {
    std::string_view magic;
    std::string_view what;
    std::string_view remedy;
  };
  static constexpr std::array<Container, 6> kContainers = {{
      {"BZh", "compressed with bzip2", "unpack it with bunzip2, or pipe it in from bzcat"},
      {"\xfd\x37zXZ", "compressed with xz", "unpack it with unxz, or pipe it in from xzcat"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with unzstd, or pipe it in"},
      {"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
      {"BAM\x01", "a BAM file", "convert it with samtools fastq"},
  }};
  for (const Container& container : kContainers) {
    if (head.starts_with(container.magic))
      throw NotTextError(fmt::format("{}: this is {}; {}", name, container.what, container.remedy));
  }
}

// Without a byte-order mark, UTF-16 shows in the zero halves of its first ASCII letters.
const char* utf16_encoding(std::string_view head) {
  if (head.starts_with("\xff\xfe")) return "UTF-16LE";
  if (head.starts_with("\xfe\xff")) return "UTF-16BE";
  if (head.size() < 4) return nullptr;
  if (head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0) return "UTF-16LE";
  if (head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0) return "UTF-16BE";
  return nullptr;
}

[[noreturn]] void throw_read_error(std::string_view name, int error) {
  const std::string_view remedy = error == ENOENT   ? "check the name and the folder"
                                  : error == EISDIR ? "name a file in it"
                                                    : "check the file and its permissions";
  throw DataError(
      fmt::format("{}: cannot read: {}; {}", name, std::generic_category().message(error), remedy));
}

}  // namespace

FileSource::FileSource(const std::string& path)
    : name_(input_name(path)),
      descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw_read_error(name_, errno);
  struct stat status {};
  if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode))
    size_bytes_ = static_cast<std::size_t>(status.st_size);
}

FileSource::~FileSource() { close(descriptor_); }

std::size_t FileSource::read(char* buffer, std::size_t size) {
  std::size_t filled = 0;
  while (filled < size) {
    const ssize_t count = ::read(descriptor_, buffer + filled, size - filled);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw_read_error(name_, errno);
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  return filled;
}

std::unique_ptr<ByteSource> open_text(const std::string& path) {
  const std::string name = input_name(path);
  auto source = std::make_unique<PeekedSource>(std::make_unique<FileSource>(path));
  if (source->head().starts_with("\x1f\x8b"))
    source = std::make_unique<PeekedSource>(gunzipped(std::move(source), name));
  refuse_other_containers(source->head(), name);
  if (const char* encoding = utf16_encoding(source->head())) {
    source = std::make_unique<PeekedSource>(
        std::make_unique<Utf16Source>(std::move(source), encoding, name));
  }
  if (source->head().starts_with(kByteOrderMark)) source->skip(kByteOrderMark.size());
  return source;
}

}  // namespace jdna
