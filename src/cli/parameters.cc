#include "src/cli/parameters.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <deque>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace docpeek::cli {
namespace {

// Parses what follows the "=" of a flag: a word for yes or no, or a number,
// which is true if it is positive.
std::optional<bool> parse_truth(const std::string& text) {
  const std::string word = absl::AsciiStrToLower(text);
  for (const char* yes : {"true", "t", "yes", "y", "on", "enable", "+", "{}"}) {
    if (word == yes) return true;
  }
  for (const char* no : {"false", "f", "no", "n", "off", "disable", "-"}) {
    if (word == no) return false;
  }
  char* end = nullptr;
  const bool is_positive = std::strtoll(word.c_str(), &end, 10) > 0;
  if (end == word.c_str()) return std::nullopt;
  return is_positive;
}

bool may_begin_name(char c) {
  return c != '-' && c != '!' && c != ' ' && c != '\n';
}

bool is_long_option(std::string_view argument) {
  return argument.size() > 2 && argument.starts_with("--") &&
         may_begin_name(argument[2]);
}

bool is_short_option(std::string_view argument) {
  return argument.size() > 1 && argument[0] == '-' &&
         may_begin_name(argument[1]) &&
         !absl::ascii_isdigit(static_cast<unsigned char>(argument[1]));
}

// Parses one list of arguments. It first sorts them by parameter, and then
// checks and stores each parameter's values.
class ArgumentParser {
 public:
  ArgumentParser(std::span<const std::string> arguments,
                 std::span<const Parameter> parameters)
      : unread_(arguments.begin(), arguments.end()), parameters_(parameters) {}

  absl::Status parse() && {
    while (const std::optional<std::string> argument = next()) {
      if (!options_ended_ && is_long_option(*argument)) {
        read_long_option(*argument);
      } else if (!options_ended_ && is_short_option(*argument)) {
        read_short_option(*argument);
      } else {
        read_positional(*argument);
      }
    }
    for (const Parameter& parameter : parameters_) store_values(parameter);
    for (const Parameter& parameter : parameters_) check_presence(parameter);
    return status_;
  }

 private:
  // Returns the next argument but for the "--" that ends the options.
  std::optional<std::string> next() {
    while (!unread_.empty()) {
      std::optional<std::string> argument = std::move(unread_.front());
      unread_.pop_front();
      if (options_ended_ || *argument != "--") return argument;
      options_ended_ = true;
    }
    return std::nullopt;
  }

  void read_long_option(const std::string& argument) {
    const size_t equals = argument.find('=');
    const auto option = std::ranges::find(
        parameters_, argument.substr(0, equals), &Parameter::name);
    if (option == parameters_.end()) {
      fail("unexpected option " + argument.substr(0, equals));
    } else if (equals != std::string::npos) {
      values_[option->name].push_back(argument.substr(equals + 1));
    } else {
      read_value(*option);
    }
  }

  void read_short_option(const std::string& argument) {
    const auto option =
        std::ranges::find(parameters_, argument[1], &Parameter::letter);
    const std::string rest = argument.substr(2);
    if (option == parameters_.end()) {
      fail("unexpected option " + argument);
    } else if (!rest.empty() && !option->is_flag()) {
      values_[option->name].push_back(rest);
    } else {
      read_value(*option);
      if (!rest.empty()) unread_.push_front(absl::StrCat("-", rest));
    }
  }

  // Reads the value of an option whose own argument holds none.
  void read_value(const Parameter& option) {
    if (option.is_flag()) {
      values_[option.name].emplace_back("true");
    } else if (std::optional<std::string> value = next()) {
      values_[option.name].push_back(*std::move(value));
    } else {
      fail(absl::StrCat(option.name, " needs a value: ", option.expected));
    }
  }

  void read_positional(const std::string& argument) {
    const auto unfilled =
        std::ranges::find_if(parameters_, [this](const Parameter& parameter) {
          return parameter.is_positional() &&
                 (parameter.is_list || !is_given(parameter.name));
        });
    if (unfilled == parameters_.end()) {
      fail("unexpected argument " + argument);
    } else {
      values_[unfilled->name].push_back(argument);
    }
  }

  void store_values(const Parameter& parameter) {
    if (!is_given(parameter.name)) return;
    std::span<const std::string> values = values_.at(parameter.name);
    if (parameter.is_flag()) values = values.last(1);
    if (values.size() > 1 && !parameter.is_list) {
      fail(parameter.name + " may be given only once");
    }
    for (const std::string& value : values) {
      if (!parameter.set(value)) {
        fail(absl::StrCat(parameter.name, ": expected ", parameter.expected,
                          ", not ", value));
      }
    }
  }

  void check_presence(const Parameter& parameter) {
    ABSL_ASSERT(is_empty_or_declared(parameter.needs));
    ABSL_ASSERT(is_empty_or_declared(parameter.excludes));
    if (!is_given(parameter.name)) {
      if (parameter.is_required) fail(parameter.name + " is required");
    } else if (!parameter.needs.empty() && !is_given(parameter.needs)) {
      fail(parameter.name + " requires " + parameter.needs);
    } else if (is_given(parameter.excludes)) {
      fail(parameter.excludes + " excludes " + parameter.name);
    }
  }

  bool is_empty_or_declared(const std::string& name) const {
    return name.empty() ||
           std::ranges::count(parameters_, name, &Parameter::name) == 1;
  }

  bool is_given(const std::string& name) const {
    return values_.contains(name);
  }

  void fail(const std::string& mistake) {
    status_.Update(absl::InvalidArgumentError(mistake));
  }

  std::deque<std::string> unread_;
  std::span<const Parameter> parameters_;
  bool options_ended_ = false;
  // The values that were given, by the name of their parameter.
  std::map<std::string, std::vector<std::string>> values_;
  absl::Status status_;
};

}  // namespace

Parameter flag(std::string name, bool& target, std::string help) {
  const auto set = [&target](const std::string& text) {
    const std::optional<bool> truth = parse_truth(text);
    if (truth) target = *truth;
    return truth.has_value();
  };
  return {std::move(name), "", std::move(help), set, "true or false"};
}

absl::Status parse_arguments(std::span<const std::string> arguments,
                             std::span<const Parameter> parameters) {
  return ArgumentParser(arguments, parameters).parse();
}

}  // namespace docpeek::cli
