#include "src/query/mongo/expressions/growing_value.h"

#include <cstddef>
#include <cstdint>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

bool GrowingValue::can_grow_as(Form form) const {
  if (form_ != Form::kWhole) {
    return (form == Form::kText) == (form_ == Form::kText);
  }
  if (bytes_.empty()) return false;
  const Kind kind = restore(bytes_).kind();
  return form == Form::kText ? kind == Kind::kText : is_array(kind);
}

void GrowingValue::apply(Change& change, Evaluation& run) {
  if (!change.form) return;
  if (change.form == Form::kWhole) {
    form_ = Form::kWhole;
    bytes_.swap(change.back);
    elements_.clear();
    return;
  }
  if (form_ != change.form) take_apart(*change.form, run);
  if (form_ == Form::kText) {
    if (!change.front.empty() && run.spend_bytes(bytes_.size() / 32)) {
      bytes_.insert(0, change.front);
    }
    run.has_room_for(bytes_.append(change.back).size());
    return;
  }
  std::vector<Node> front;
  for (std::string_view rest = change.front; !rest.empty();) {
    front.push_back(restore_next(rest));
  }
  for (const Node& element : std::views::reverse(front)) {
    add_element(element, /*is_at_front=*/true, run);
  }
  for (std::string_view rest = change.back; !rest.empty();) {
    add_element(restore_next(rest), /*is_at_front=*/false, run);
  }
}

void GrowingValue::take_apart(Form form, Evaluation& run) {
  const Node whole = read(run);
  form_ = form;
  if (form == Form::kText) {
    bytes_ = std::string(whole.bytes());
    return;
  }
  elements_.clear();
  size_ = 0;
  keys_.reset();
  if (form == Form::kSet) keys_.emplace();
  for (Children each(whole, run); each.next();) {
    add_element(run.with_known_end(each.load()), /*is_at_front=*/false, run);
  }
}

void GrowingValue::add_element(const Node& element, bool is_at_front,
                               Evaluation& run) {
  if (!run.ok()) return;
  const bool is_new = !keys_ || keys_->emplace(run.key_of(element)).second;
  if (!is_new && form_ == Form::kSet) return;
  std::string& saved =
      is_at_front ? elements_.emplace_front() : elements_.emplace_back();
  save(element, saved);
  size_ += saved.size() + sizeof(std::string);
  run.may_hold(size_);
}

Node GrowingValue::read(Evaluation& run) const {
  if (form_ == Form::kWhole) {
    return bytes_.empty() ? missing() : restore(bytes_);
  }
  if (form_ == Form::kText) return Node::of(Kind::kText, bytes_);
  std::vector<Ranked> ranked;
  for (size_t i = 0; i < count() && run.has_room_for(0); ++i) {
    ranked.push_back(
        {form_ == Form::kSet ? run.arena().copy(run.key_of(element(i))) : "",
         element(i)});
  }
  if (form_ == Form::kSet) choose(Choice::kLowest, UINT64_MAX, ranked);
  return array_of(ranked, run);
}

bool GrowingValue::contains(const Node& value, Evaluation& run) {
  if (!keys_) {
    keys_.emplace();
    for (size_t i = 0; i < count(); ++i) keys_->emplace(run.key_of(element(i)));
  }
  return keys_->contains(as_absl(run.key_of(value)));
}

}  // namespace docpeek::internal::mongo
