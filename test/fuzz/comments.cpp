// The blanking of comments and trailing commas, on every kernel and with pauses anywhere, against a plain model.
#include <optional>

#include "case.h"

namespace fuzz {
namespace {

// The text with spaces for its comments and trailing commas. It is empty if a slash begins no sound comment.
std::optional<std::string> blanked(std::string_view text, bool wtf8) {
  std::string result(text);
  std::string tokens = ",,";
  size_t last_token = 0;
  for (size_t at = 0; at < text.size();) {
    const char byte = text[at];
    size_t end = at + 1;
    if (byte == '"') {
      while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
      end++;
    } else if (text.substr(at, 2) == "//") {
      end = smaller(text.find_first_of("\r\n", at), text.size());
    } else if (text.substr(at, 2) == "/*" && text.find("*/", at + 2) != std::string_view::npos) {
      end = text.find("*/", at + 2) + 2;
    } else if (byte == '/' || byte == '\\') {
      return std::nullopt;
    }
    if (byte == '/') {
      if (!is_utf8(text.substr(at, end - at), wtf8)) return std::nullopt;
      result.replace(at, end - at, end - at, ' ');
    } else if (std::string_view(" \t\r\n").find(byte) == std::string_view::npos) {
      const bool follows_value = std::string_view(",:[{").find(tokens[tokens.size() - 2]) == std::string_view::npos;
      if ((byte == ']' || byte == '}') && tokens.back() == ',' && follows_value) result[last_token] = ' ';
      tokens += byte;
      last_token = at;
    }
    at = end;
  }
  return result;
}

void check(Case& test) {
  const bool wtf8 = test.request.has(Flag::TrustUtf8);
  const std::optional<std::string> expected = blanked(test.text(), wtf8);
  const size_t size = test.text().size();
  test.on_each_kernel([&](const Kernel& kernel) {
    const Exact copy(test.text());
    for (BlankingPlace place{}; place.at < size;) {
      const size_t before = place.at;
      place = kernel.blank_comments(copy.data(), size, wtf8, place, before + 1 + test.choose(300));
      require(place.at > before && place.at <= size, "the blanking does not move on");
    }
    if (expected)
      require(view(copy.span()) == *expected, "the blanked text");
    else
      require(!read(view(copy.span()), test.rules()).valid, "a bad comment is accepted");
  });
}

}  // namespace
}  // namespace fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::Case test(data, size, fuzz::flags_of(skim::Flag::TrustUtf8));
  fuzz::check(test);
  return 0;
}
