#include "core/date.h"

#include "core/characters.h"

namespace skim {
namespace {

// Any fault is remembered, so that the grammar reads straight through.
class DateText {
 public:
  explicit DateText(Span text) : p_(text.data), end_(text.data + text.size) {}

  bool is_done() const { return p_ == end_; }
  bool is_sound() const { return is_sound_; }

  // A letter is given in lower case, and matches either case.
  bool accept(uint8_t wanted) {
    const bool found = p_ != end_ && (wanted >= 'a' ? *p_ | 0x20 : *p_) == wanted;
    if (found) p_++;
    return found;
  }

  void expect(uint8_t wanted) { is_sound_ &= accept(wanted); }

  // Reads two digits.
  int64_t pair(int64_t least, int64_t most) {
    is_sound_ &= end_ - p_ >= 2 && is_digit(p_[0]) && is_digit(p_[1]);
    if (!is_sound_) return least;
    const int64_t value = 10 * (p_[0] - '0') + (p_[1] - '0');
    p_ += 2;
    is_sound_ = value >= least && value <= most;
    return is_sound_ ? value : least;
  }

  int64_t minutes() {
    const int64_t hours = pair(0, 23);
    expect(':');
    return 60 * hours + pair(0, 59);
  }

  // Reads the digits of a fraction of a second, and drops those after the third.
  int64_t milliseconds() {
    const uint8_t* const first = p_;
    int64_t value = 0;
    for (int64_t scale = 100; p_ != end_ && is_digit(*p_); scale /= 10) value += scale * (*p_++ - '0');
    is_sound_ &= p_ != first;
    return value;
  }

 private:
  const uint8_t* p_;
  const uint8_t* const end_;
  bool is_sound_ = true;
};

// Returns the days from 1 January 1970 to the first of a month. The month may be 13. Years are counted from March, so
// that a leap day comes last, and from 400 years before the year 0, so that no quotient is negative.
int64_t days_before(int64_t year, int64_t month) {
  constexpr int64_t kEpoch = 719468 + 146097;
  const int64_t years = year + 400 - (month < 3 ? 1 : 0);
  const int64_t months = month < 3 ? month + 9 : month - 3;
  return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 - kEpoch;
}

}  // namespace

bool read_date(Span text, double& milliseconds) {
  DateText date(text);
  const int64_t century = date.pair(0, 99);
  const int64_t year = 100 * century + date.pair(0, 99);
  date.expect('-');
  const int64_t month = date.pair(1, 12);
  date.expect('-');
  const int64_t first_day = days_before(year, month);
  int64_t minutes = (first_day + date.pair(1, days_before(year, month + 1) - first_day) - 1) * 24 * 60;
  int64_t rest = 0;
  if (date.accept('t')) {
    minutes += date.minutes();
    date.expect(':');
    rest = 1000 * date.pair(0, 59);
    if (date.accept('.')) rest += date.milliseconds();
    if (date.accept('+')) {
      minutes -= date.minutes();
    } else if (date.accept('-')) {
      minutes += date.minutes();
    } else {
      date.expect('z');
    }
  }
  milliseconds = static_cast<double>(60'000 * minutes + rest);
  return date.is_sound() && date.is_done();
}

}  // namespace skim
