// Decoder: fills C++ objects from nodes. This file has the dispatch and the
// scalars; decode_containers.h and decode_structs.h have the rest. Outside
// BSON, a scalar may come as a wrapper: an Extended JSON object such as
// {"$oid": "..."}.

#ifndef DOCPEEK_INTERNAL_STRUCTS_DECODER_H_
#define DOCPEEK_INTERNAL_STRUCTS_DECODER_H_

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "docpeek/internal/structs/category.h"
#include "docpeek/internal/structs/decoder_base.h"
#include "docpeek/internal/structs/long_double.h"

namespace docpeek::internal::structs {

// NOLINTBEGIN(misc-no-recursion): Limits::max_depth bounds it.

// Decodes one value of format F into a C++ object, with an overload of read()
// for each Category. The methods return false on an error, which first_error()
// then describes.
template <WireFormat F>
class Decoder : public DecoderBase<F> {
 public:
  // Without `may_borrow`, a field that would point into the buffer is an error.
  Decoder(const DecodeOptions& options, bool may_borrow)
      : DecoderBase<F>(options), may_borrow_(may_borrow) {}

  // Takes an object for a wrapper only where the C++ type can be no object.
  void read_as_plain_json() { is_plain_json_ = true; }

  template <class T>
  bool run(const Node& root, T& out) {
    if constexpr (!std::is_const_v<T>) {
      if (this->options().reset_missing) return run_resetting(root, out);
    }
    return run_over(root, out);
  }

  template <class T>
  bool run_new(const Node& root, std::optional<T>& out) {
    const auto keep = [&](T&& value) {
      out.emplace(std::move(value));
      return true;
    };
    return make<T>(root, keep) && this->end_record(root);
  }

 private:
  using enum Category;

  template <class T>
  DOCPEEK_INLINE bool run_over(const Node& root, T& out) {
    return this->begin_record(root) && read(root, out) &&
           this->end_record(root);
  }

  // Decodes `node` into a new T, and passes that to `use`. A T that has an
  // Adapter needs no default constructor.
  template <class T, class Use>
  bool make(const Node& node, const Use& use) {
    if constexpr (Adapted<T>) {
      return make<typename Adapter<T>::Stored>(node, [&](auto&& stored) {
        return load<T>(node, std::forward<decltype(stored)>(stored), use);
      });
    } else {
      T value = T();
      return read(node, value) && use(std::move(value));
    }
  }

  ErrorWithPath& error() { return this->error_to_set(); }

  template <class T>
  DOCPEEK_INLINE bool read(const Node& node, T& out) {
    if constexpr (std::is_const_v<T>) {
      return node.ok() || error().set(node.error());  // It keeps its value.
    } else {
      return read(node, out, CategoryOf<T>());
    }
  }

  template <class T, class Stored, class Use>
  bool load(const Node& node, Stored&& stored, const Use& use) {
    auto loaded = Adapter<T>::load(std::forward<Stored>(stored));
    if constexpr (kIsA<decltype(loaded), absl::StatusOr>) {
      if (loaded.ok()) return use(*std::move(loaded));
      return error().set(node.error(kRefused),
                         std::string(loaded.status().message()));
    } else {
      return use(std::move(loaded));
    }
  }

  template <class T>
  static auto assign_to(T& out) {
    return [&out](T&& value) {
      out = std::move(value);
      return true;
    };
  }

  template <class T>
  bool store(const Result<T>& result, T& out) {
    if (result.ok()) out = *result;
    return result.ok() || error().set(result.error());
  }

  bool borrow(const Node& node) {
    return may_borrow_ || this->refuse(node, kWouldDangle);
  }

  template <class T>
  bool read(const Node& node, T& out, As<kAdapted>) {
    return make<T>(node, assign_to(out));
  }

  template <class T>
  bool read(const Node& node, T& /*out*/, As<kNull>) {
    return node.kind() == Kind::kNull || error().set(node, kNotThatType);
  }

  template <class T>
  DOCPEEK_INLINE bool read(const Node& node, T& out, As<kScalar>) {
    if constexpr (std::same_as<T, ObjectId> && F::kFormat != Format::kBson) {
      if (const char* const end = read_wrapped_id<F>(node, out)) {
        return this->note_end(node, end);
      }
    }
    const Result<T> value = Getter<T>::get(node);
    if (ABSL_PREDICT_FALSE(!value.ok())) {
      return refuse_scalar<T>(node, value.error());
    }
    out = *value;
    return true;
  }

  template <class T>
  DOCPEEK_OUTLINE bool refuse_scalar(Node node, Error why) {
    if constexpr (AnyInteger<T> || std::floating_point<T>) {
      if (why.code == ErrorCode::kOutOfRange) {
        return error().set_out_of_range(this->unwrapped(node), why,
                                        name_of<T>());
      }
    }
    return error().set(why);
  }

  template <class T>
  DOCPEEK_INLINE bool read(const Node& node, T& out, As<kText>) {
    if (!this->within_size(node)) return false;
    if constexpr (std::same_as<T, std::string>) {
      if (ABSL_PREDICT_FALSE(!is_literal_text(node.kind()))) {
        return read_escaped(node, out);
      }
      // assign() is always a library call, whereas this makes none if the
      // string already has the right size.
      if (out.size() != node.size()) out.resize(node.size());
      copy_bytes(out.data(), node.bytes());
      return true;
    } else if constexpr (std::same_as<T, Text>) {
      if (!store(Getter<T>::get(node), out)) return false;
      if (!may_borrow_ && out.is_borrowed()) {
        out = Text::owning(std::string(out));
      }
      return true;
    } else {
      return borrow(node) && store(Getter<T>::get(node), out);
    }
  }

  bool read(const Node& node, long double& out, As<kLongDouble>) {
    return store(to_long_double(node), out);
  }

  // Reads text into a char array, and fills the rest with NULs. Text that is as
  // long as the array gets no NUL.
  template <class T>
  bool read(const Node& node, T& out, As<kCharacters>) {
    std::string text;
    if (!read(node, text)) return false;
    if constexpr (std::same_as<T, char>) {
      if (text.size() != 1) return this->refuse(node, kTextDoesNotFit);
      out = text[0];
    } else if constexpr (FixedArray<T>) {
      if (text.size() > std::size(out) ||
          text.find('\0') != std::string::npos) {
        return this->refuse(node, kTextDoesNotFit);
      }
      std::fill(std::ranges::copy(text, std::begin(out)).out, std::end(out),
                '\0');
    } else {
      out.assign(text.begin(), text.end());
    }
    return true;
  }

  template <class T>
  bool read(const Node& node, T& out, As<kTree>) {
    if (!this->within_limits(node)) return false;
    Result<T> tree =
        is_plain_json_ ? Getter<T>::get_as_stored(node) : Getter<T>::get(node);
    if (!tree.ok()) return error().set(tree.error());
    out = *std::move(tree);
    return true;
  }

  DOCPEEK_OUTLINE bool read_escaped(Node node, std::string& out) {
    if (!this->within_size(this->unwrapped(node))) return false;
    const Result<std::string_view> text = decode_text(node, out);
    if (text && text->data() != out.data()) out = *text;
    return text || error().set(text.error());
  }

  template <class T>
  bool read(const Node& node, T& out, As<kBorrowing>) {
    const Node value = this->unwrapped(node);
    if (!borrow(node) || !this->within_size(value)) return false;
    if constexpr (std::same_as<T, Symbol>) {
      return value.kind() == Kind::kSymbol
                 ? store(Getter<std::string_view>::get(node), out.name)
                 : error().set(value, kNotThatType);
    } else {
      return store(Getter<T>::get(node), out);
    }
  }

  template <class T>
  bool read(const Node& node, T& /*out*/, As<kMarker>) {
    const Node value = this->unwrapped(node);
    return type_of(value.kind()) == plain_type_of<T>() ||
           error().set(value, kNotThatType);
  }

  bool read(const Node& node, Blob& out, As<kBlob>) {
    const Node value = this->unwrapped(node);
    Binary binary;
    if (!this->within_size(value) ||
        !store(Getter<Binary>::get(value), binary)) {
      return false;
    }
    out.subtype = binary.subtype;
    out.bytes = binary.bytes;
    return true;
  }

  template <class T>
  bool read(const Node& node, T& out, As<kEnum>) {
    EnumInteger<T> number{};
    if (!read(node, number)) return false;
    out = static_cast<T>(number);
    return true;
  }

  template <class T>
  bool read(const Node& node, T& out, As<kComplex>) {
    std::array<typename T::value_type, 2> parts{};
    if (!read(node, parts)) return false;
    out = T(parts[0], parts[1]);
    return true;
  }

  template <class G>
  bool read(const Node& node, View<G>& out, As<kView>) {
    if (!node.ok() || !OneOf<G, F, AnyFormat>) {
      return this->refuse(node, kOtherFormat);
    }
    out = NodeAccess::wrap<View<G>>(node);
    return borrow(node);
  }

  template <class T>
  DOCPEEK_INLINE bool read(const Node& node, T& out, As<kNullable>) {
    using Inner = Pointee<T>;
    if (node.kind() == Kind::kNull) {
      out.reset();
      return true;
    }
    if constexpr (kIsA<T, std::shared_ptr>) {
      // Always make a new object, because other owners may be using the old
      // one.
      return make<Inner>(node, [&](Inner&& value) {
        return (out = std::make_shared<Inner>(std::move(value))) != nullptr;
      });
    } else {
      if constexpr (kIsA<T, std::optional> && std::is_arithmetic_v<Inner>) {
        return read(node, out.emplace());
      } else if constexpr (!std::is_const_v<
                               std::remove_reference_t<decltype(*out)>>) {
        if (out) return read(node, *out);
      }
      return make<Inner>(node, [&](Inner&& value) {
        if constexpr (kIsA<T, std::optional>) {
          out.emplace(std::move(value));
        } else {
          out = std::make_unique<Inner>(std::move(value));
        }
        return true;
      });
    }
  }

  template <class T>
  bool read(const Node& node, T& out, As<kSpan>) {
    return borrow(node) && this->within_size(node) &&
           store(Getter<T>::get(node), out) &&
           (node.kind() == Kind::kBinary ||
            this->within_count(node, out.size()));
  }

  // The methods for containers and tuples are defined in decode_containers.h.
  template <class T>
  bool read(const Node& node, T& out, As<kSequence>);
  template <class T>
  bool read(const Node& node, T& out, As<kFixedArray>);
  template <class T>
  bool read(const Node& node, T& out, As<kTuple>);
  template <class T>
  bool read(const Node& node, T& out, As<kSet>);
  template <class T>
  bool read(const Node& node, T& out, As<kMap>);
  template <class Element>
  std::optional<UnalignedSpan<Element>> in_bulk(const Node& node);
  template <class T>
  bool read_elements(const Node& node, T& out);
  template <class K, class V, class Add>
  bool read_pairs(const Node& node, const Add& add);
  template <class K, class V, class Add>
  bool read_pair(const Node& key, const Node& value, const Add& add);
  template <class Tuple>
  bool read_positions(const Node& node, Tuple&& fields);
  template <class K, class Use>
  bool make_key(const Node& key, const Use& use);

  // The methods for structs and variants are defined in decode_structs.h.
  template <class T>
  using Seen = std::array<bool, kFieldCount<T>>;
  template <class T>
  bool read(const Node& node, T& out, As<kStruct>,
            std::string_view tag_key = {}, std::optional<T>* blank = nullptr);
  template <class T>
  bool read_over_stale(const Node& node, T& out);
  template <size_t I, class T>
  bool read_field(Cursor& cursor, T& out);
  template <class T>
  Skipped read_next(Cursor&& cursor, T& out);
  template <class T>
  bool read_in_any_order(Node object, Cursor& cursor, T& out, Seen<T>& seen,
                         std::string_view tag_key);
  template <class T>
  bool read_without_field(const Node& key, bool is_repeated, Cursor& cursor,
                          T& out, std::string_view tag_key);
  template <class T>
  bool add_member(const Node& key, const Node& value, T& members);
  template <class T>
  bool run_resetting(const Node& root, T& out);
  bool find_field(const Node& key, std::span<const std::string_view> keys,
                  size_t& index);
  template <class T>
  bool handle_missing(Node object, T& out, const Seen<T>& seen,
                      std::optional<T>* blank);
  template <class T>
  bool read(const Node& node, T& out, As<kVariant>);
  template <class T>
  bool read_alternative(const Node& node, T& out, size_t index);
  template <class T>
  bool choose_alternative(const Node& node, size_t& index);
  template <class T>
  bool choose_by_tag(const Node& node, size_t& index);

  bool may_borrow_;
  bool is_plain_json_ = false;
};
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_DECODER_H_
