// Encoder: gives C++ objects to a Writer.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ENCODER_H_
#define DOCPEEK_INTERNAL_STRUCTS_ENCODER_H_

#include <algorithm>
#include <chrono>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/structs/category.h"
#include "docpeek/internal/structs/error_with_path.h"
#include "docpeek/internal/structs/long_double.h"
#include "docpeek/internal/structs/mappable.h"
#include "docpeek/writer.h"

namespace docpeek::internal::structs {

// NOLINTBEGIN(misc-no-recursion): the writer's limit on depth bounds it.

// Returns the text of a value of Category::kCharacters. An array ends at its
// first NUL, if it has one.
template <class T>
std::string characters_of(const T& value) {
  if constexpr (std::same_as<T, char>) {
    return {value};
  } else if constexpr (std::is_pointer_v<T>) {
    return value;
  } else {
    return {std::begin(value),
            FixedArray<T> ? std::ranges::find(value, '\0') : std::end(value)};
  }
}

template <class T>
bool is_same_as(const T& value, const T& blank);

// Whether two results of an Adapter's store() are the same, by is_same_as().
template <class Stored>
bool is_stored_alike(const Stored& value, const Stored& blank) {
  if constexpr (kIsA<Stored, absl::StatusOr>) {
    return value.ok() && blank.ok() && is_same_as(*value, *blank);
  } else {
    return is_same_as(value, blank);
  }
}

// Whether decoding `value` over `blank` would change nothing, so that
// omit_defaults may leave it out. Returns false where it cannot tell.
template <class T>
bool is_same_as(const T& value, const T& blank) {
  constexpr Category kCategory = category_of<T>();
  if constexpr (std::floating_point<T>) {
    return value == blank && std::signbit(value) == std::signbit(blank);
  } else if constexpr (kCategory == Category::kAdapted) {
    return is_stored_alike(Adapter<T>::store(value), Adapter<T>::store(blank));
  } else if constexpr (kCategory == Category::kStruct ||
                       kCategory == Category::kTuple) {
    const auto parts = [](const T& whole) -> decltype(auto) {
      if constexpr (kCategory == Category::kStruct) {
        return members_of(whole);
      } else {
        return whole;
      }
    };
    return all_indexes<
        std::tuple_size_v<std::remove_cvref_t<decltype(parts(value))>>>(
        [&](auto i) {
          return is_same_as(std::get<i>(parts(value)),
                            std::get<i>(parts(blank)));
        });
  } else if constexpr (kCategory == Category::kTree) {
    return value.is_null() && blank.is_null();
  } else if constexpr (std::is_pointer_v<T>) {
    return value == nullptr && blank == nullptr;
  } else if constexpr (kCategory == Category::kCharacters) {
    return characters_of(value) == characters_of(blank);
  } else if constexpr (kCategory == Category::kNullable) {
    return value && blank ? is_same_as(*value, *blank) : !value && !blank;
  } else if constexpr (kCategory == Category::kVariant) {
    return value.index() == blank.index() &&
           at_index<std::variant_size_v<T>>(value.index(), [&](auto i) {
             return is_same_as(std::get<i>(value), std::get<i>(blank));
           });
  } else if constexpr (kCategory >= Category::kSpan) {
    return std::equal(std::begin(value), std::end(value), std::begin(blank),
                      std::end(blank), is_same_as<ElementOf<T>>);
  } else if constexpr (std::equality_comparable<T> &&
                       kCategory != Category::kView) {
    return value == blank;
  } else {
    return false;
  }
}

// Writes a C++ object to a Writer, by the Category of its type. write() returns
// false once the writer has an error.
//
// A `blank` parameter points to the default that decoding will find in the
// value's place, or is null if that is unknown. It decides which fields can be
// left out.
template <class F>
class Encoder {
 public:
  Encoder(Writer<F>& out, const EncodeOptions& options)
      : out_(out), options_(options) {}

  template <class T>
  absl::Status run(const T& value) {
    append(value);
    return out_.finish();
  }

  // Writes `value` as the writer's next value.
  template <class T>
  void append(const T& value) {
    using Verdict = VerdictOn<Direction::kWrite, T>;
    if constexpr (!Verdict::kIsMappable) {
      Verdict::explain();
    } else if (out_.status().ok() && !write(value)) {
      builder().locate_error(error_.path());
    }
  }

 private:
  using enum Category;

  Builder& builder() { return WriterAccess::builder(out_); }

  template <class T>
  bool write(const T& value, const T* blank = nullptr) {
    if constexpr (category_of<T>() == kStruct) {
      write_struct(
          value, blank,
          options_.structs_as_arrays && !std::exchange(is_alternative_, false));
    } else {
      if (category_of<T>() > kVariant) is_alternative_ = false;
      write_as(value, blank, CategoryOf<T>());
      is_alternative_ = false;
    }
    return out_.status().ok();
  }

  template <class T, Category C>
  void write_as(const T& value, [[maybe_unused]] const T* blank, As<C>) {
    if constexpr (C == kNull) {
      out_.value(nullptr);
    } else if constexpr (C == kEnum) {
      out_.value(static_cast<EnumInteger<T>>(value));
    } else if constexpr (C == kBlob) {
      out_.value(Binary{value.subtype, value.bytes});
    } else if constexpr (C == kLongDouble) {
      write_long_double(builder(), value);
    } else if constexpr (C == kCharacters) {
      is_empty(value) ? out_.value(nullptr) : out_.value(characters_of(value));
    } else if constexpr (C == kTree) {
      Getter<T>::write(value, builder());
    } else if constexpr (C == kAdapted) {
      with_stored(value, [&](const auto& stored) { write(stored); });
    } else if constexpr (kIsA<T, std::chrono::time_point>) {
      write_time(value);
    } else if constexpr (C == kView) {
      is_empty(value) ? out_.value(nullptr) : out_.value(value);
    } else if constexpr (C == kMap) {
      write_map(value);
    } else if constexpr (C == kTuple) {
      write_positions(value, blank);

    } else if constexpr (C >= kSpan) {
      write_range(value, blank);
    } else {
      out_.value(value);
    }
  }

  template <class T>
  void write_as(const T& value, const T* blank, As<kNullable>) {
    if (!value) {
      out_.value(nullptr);
    } else {
      write(*value, blank != nullptr && *blank && !kIsA<T, std::shared_ptr>
                        ? &**blank
                        : nullptr);
    }
  }

  template <class T>
  void write_as(const T& value, const T* blank, As<kVariant>) {
    if (value.valueless_by_exception()) {
      out_.fail(absl::InvalidArgumentError("the variant has no value"));
    }
    at_index<std::variant_size_v<T>>(value.index(), [&](auto i) {
      if constexpr (Tagged<T>) {
        this->write_struct(std::get<i>(value), std::get_if<i>(blank), false,
                           Tags<T>::kKey, tags_of<T>()[i]);
      } else {
        is_alternative_ = true;
        this->write(std::get<i>(value), std::get_if<i>(blank));
      }
      return true;
    });
  }

  template <class T, class Use>
  void with_stored(const T& value, const Use& use) {
    using Stored = typename Adapter<T>::Stored;
    const auto& stored = Adapter<T>::store(value);
    if constexpr (kIsA<std::remove_cvref_t<decltype(stored)>, absl::StatusOr>) {
      stored.ok() ? use(static_cast<const Stored&>(*stored))
                  : static_cast<void>(out_.fail(stored.status()));
    } else {
      use(static_cast<const Stored&>(stored));
    }
  }

  template <class Duration>
  void write_time(std::chrono::sys_time<Duration> time) {
    using Ratio = std::ratio_divide<typename Duration::period, std::milli>;
    static_assert(std::integral<typename Duration::rep>,
                  "a time point must count in integers");
    const absl::int128 scaled =
        absl::int128(time.time_since_epoch().count()) * Ratio::num;
    const absl::int128 rest = scaled % Ratio::den;
    const absl::int128 rounded_down = scaled / Ratio::den - (rest < 0 ? 1 : 0);
    builder().time(Integer::of(rounded_down).template as<int64_t>(), rest == 0);
  }

  template <class T>
  void write_range(const T& range, [[maybe_unused]] const T* blank = nullptr) {
    using Element = ElementOf<T>;
    constexpr bool kIsNumeric =
        StoredElement<Element> || std::same_as<Element, std::byte>;
    if constexpr (kIsNumeric && !std::ranges::contiguous_range<T>) {
      write_range(std::vector<Element>(std::begin(range), std::end(range)));
    } else if constexpr (RangeOfBytes<T>) {
      builder().format() == Format::kBson
          ? out_.value(Binary{0, Bytes(range).chars()})
          : out_.value(
                std::span(reinterpret_cast<const uint8_t*>(std::data(range)),
                          std::size(range)));
    } else if constexpr (kIsNumeric || std::same_as<Element, bool> ||
                         category_of<Element>() == kText) {
      out_.value(range);
    } else {
      out_.begin_array();
      size_t index = 0;
      for (const Element& element : range) {
        const Element* usual = nullptr;
        if constexpr (category_of<T>() == kFixedArray) {
          if (blank != nullptr) usual = &(*blank)[index];
        }
        if (!out_.status().ok() ||
            (!write(element, usual) && !error_.in_element(index))) {
          return;
        }
        ++index;
      }
      out_.end_array();
    }
  }

  template <class Tuple>
  void write_positions(const Tuple& fields, const Tuple* blank) {
    if (!out_.begin_array().status().ok()) return;
    all_indexes<std::tuple_size_v<Tuple>>([&](auto i) {
      return this->write(std::get<i>(fields),
                         blank != nullptr ? &std::get<i>(*blank) : nullptr) ||
             error_.in_element(i);
    });
    out_.end_array();
  }

  template <class T>
  void write_map(const T& map) {
    using Stored = typename decltype(stored_key<typename T::key_type>())::type;
    if constexpr (AnyInteger<Stored>) {
      out_.template begin_object<Stored>();
    } else {
      out_.begin_object();
    }
    for (const auto& [key, value] : map) {
      with_key(key, [&](const auto& stored) { out_.key(stored); });
      if (!out_.status().ok()) return;
      if (write(value)) continue;
      with_key(key, [&](const auto& stored) {
        if constexpr (AnyInteger<Stored>) {
          error_.in_member(Integer::of(stored).to_string());
        } else {
          error_.in_member(as_std(stored));
        }
      });
      return;
    }
    out_.end_object();
  }

  template <class K, class Use>
  void with_key(const K& key, const Use& use) {
    if constexpr (Adapted<K>) {
      with_stored(key,
                  [&](const auto& stored) { this->with_key(stored, use); });
    } else if constexpr (std::is_enum_v<K>) {
      use(static_cast<EnumInteger<K>>(key));
    } else if constexpr (OneOf<K, ObjectId, Uuid>) {
      use(key.to_string());
    } else {
      use(key);
    }
  }

  template <class T>
  static bool is_empty(const T& field) {
    if constexpr (kIsA<T, View>) {
      return field.error().code == ErrorCode::kNotFound;
    } else if constexpr (Nullable<T>) {
      return !field;
    } else {
      return false;
    }
  }

  template <class T>
  static const T* new_object() {
    if constexpr (std::is_default_constructible_v<T>) {
      static const T* const object = new T();
      return object;
    } else {
      return nullptr;
    }
  }

  // An empty field is still written as null if its default is not empty,
  // because decoding would otherwise leave the default in place.
  template <class T>
  DOCPEEK_INLINE bool may_omit(const T& field, const T* usual) const {
    return (!options_.write_nulls && is_empty(field) &&
            (usual == nullptr || is_empty(*usual))) ||
           (options_.omit_defaults && usual != nullptr &&
            is_same_as(field, *usual));
  }

  template <class T, class Tag = std::string_view>
  void write_struct(const T& value, const T* blank, bool as_array,
                    std::string_view tag_key = {}, Tag tag = {}) {
    is_alternative_ = false;
    if (blank == nullptr) blank = new_object<T>();
    if (as_array) {
      if constexpr (KeepsUnknownKeys<T>) {
        if (!unknown_keys_of(value).empty()) fail(kKeysInArray);
      }
      const auto usual = fields_of(blank != nullptr ? *blank : value);
      write_positions(fields_of(value), blank != nullptr ? &usual : nullptr);
      return;
    }
    out_.begin_object();
    if (tag_key.data() != nullptr) out_.member(tag_key, tag);
    if (!out_.status().ok()) return;
    all_indexes<kFieldCount<T>>([&](auto i) {
      const auto& field = std::get<i>(fields_of(value));
      const auto* const usual =
          blank != nullptr ? &std::get<i>(fields_of(*blank)) : nullptr;
      const bool is_omitted =
          (!kIsRequired<T, i> && this->may_omit(field, usual)) ||
          (tag_key.data() != nullptr && kKeys<T>[i] == tag_key);
      if (is_omitted) return true;
      out_.key(kKeys<T>[i]);
      return this->write(field, usual) || error_.in_member(kKeys<T>[i]);
    });
    if constexpr (KeepsUnknownKeys<T>) {
      write_unknown_keys(unknown_keys_of(value), kKeys<T>, tag_key);
    }
    out_.end_object();
  }

  // Adds `members` to the open object, whose own keys are `keys` and `tag_key`.
  template <class T>
  void write_unknown_keys(const T& members,
                          std::span<const std::string_view> keys,
                          std::string_view tag_key) {
    if constexpr (category_of<T>() == kTree) {
      if (!members.is_object() && !members.is_null()) fail(kKeysNotObject);
      write_unknown_keys(members.members(), keys, tag_key);
    } else {
      for (const auto& [name, value] : members) {
        if (!out_.status().ok()) return;
        const std::string_view key = as_std(name);
        if (std::ranges::find(keys, key) != keys.end() ||
            (tag_key.data() != nullptr && key == tag_key)) {
          fail(kKeyOfField);
        }
        out_.key(key);
        if (!write(value)) error_.in_member(key);
      }
    }
  }

  void fail(const Cause& cause) { out_.fail(argument_error(cause.at(0))); }

  Writer<F>& out_;
  const EncodeOptions& options_;
  ErrorWithPath error_;
  // Whether the next value is an alternative of an untagged variant. Decoding
  // picks that by its wire type, so a struct must stay an object even with
  // structs_as_arrays.
  bool is_alternative_ = false;
};
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ENCODER_H_
