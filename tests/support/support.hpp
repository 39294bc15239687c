// What the doctest suites share.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace beamgrid::test {

/// A path in the checkout.
std::filesystem::path source_path(const std::string& relative);

/// A path in `shared`, the folder of outside test files beside the checkout. If the path is absent,
/// this prints that the test is skipped and returns nothing, and the test should return.
std::optional<std::filesystem::path> shared_path(const std::string& relative);

/// A new folder, removed with its content at the end of the scope.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// The message of what `body` throws, or "" if it returns.
template <class Body>
std::string message_of(const Body& body) {
  try {
    body();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace beamgrid::test

/// Checks that `expression` throws with `part` in its message.
#define CHECK_REFUSED(expression, part)                                                    \
  do {                                                                                     \
    const std::string refusal = ::beamgrid::test::message_of([&] { (void)(expression); }); \
    CHECK_MESSAGE(refusal.find(part) != std::string::npos, "the message is: ", refusal);   \
  } while (false)

/// Whether AddressSanitizer or ThreadSanitizer is on.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define BEAMGRID_SANITIZED 1
#elif defined(__has_feature)
#define BEAMGRID_SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define BEAMGRID_SANITIZED 0
#endif
