// Prints a shop's made-up orders as BSON, about 298 bytes each and the same in
// every run. It also writes their customers. There are 3,000 articles:
//
//   {_id, no, customer, contact, at, status, items: [{sku, qty, price}], total}
//
// An order with the status "shipped" also has a date of that name.
//
// Usage: make_orders COUNT

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "docpeek/docpeek.h"
#include "docpeek/writer.h"

namespace docpeek::bench {
namespace {

class Shop {
 public:
  explicit Shop(int32_t customers) {
    for (int i = 0; i < customers; ++i) {
      customers_.push_back({id(), absl::StrCat("user", i, "@example.com")});
    }
  }

  absl::Status append_order(int32_t number, std::string& bytes) {
    const Customer& customer = one_of(customers_);
    const int64_t at = kNewYear + between(0, kDays * 24 * 3600) * kSecond;
    const std::string_view status = one_of(kStatuses);
    Writer<Bson> out(bytes);
    out.begin_object()
        .member("_id", id())
        .member("no", number)
        .member("customer", customer.id)
        .member("contact", customer.contact)
        .member("at", DateTime{at})
        .member("status", status);
    const int32_t cents = write_items(out);
    out.member("total", cents / 100.0);
    if (status == "shipped") {
      out.member("shipped", DateTime{at + between(3, 200) * kHour});
    }
    out.end_object();
    return out.finish();
  }

  absl::Status append_customer(int32_t number, std::string& bytes) {
    constexpr std::array<std::string_view, 6> kCountries = {"DE", "FR", "PL",
                                                            "US", "JP", "GB"};
    const Customer& customer = customers_[static_cast<size_t>(number)];
    Writer<Bson> out(bytes);
    out.begin_object()
        .member("_id", customer.id)
        .member("name", absl::StrCat("Name ", number))
        .member("email", customer.contact);
    out.key("address")
        .begin_object()
        .member("country", one_of(kCountries))
        .member("zip", absl::StrCat(between(10'000, 99'999)))
        .end_object();
    return out.end_object().finish();
  }

 private:
  struct Customer {
    ObjectId id;
    std::string contact;
  };

  static constexpr int32_t kArticles = 3'000;
  static constexpr int32_t kDays = 330;
  static constexpr int64_t kSecond = 1000;
  static constexpr int64_t kHour = 3600 * kSecond;
  static constexpr int64_t kNewYear = 1'767'225'600 * kSecond;  // Of 2026.
  static constexpr std::array<std::string_view, 5> kStatuses = {
      "new", "paid", "paid", "shipped", "cancelled"};

  // Returns what they cost together, in cents.
  int32_t write_items(Writer<Bson>& out) {
    int32_t total = 0;
    out.key("items").begin_array();
    for (int32_t left = between(1, 5); left > 0; --left) {
      const std::string sku = absl::StrCat(
          "SKU-", absl::Dec(random_() % kArticles, absl::kZeroPad4));
      const int32_t quantity = between(1, 4);
      const int32_t cents = between(100, 20'000);
      out.begin_object()
          .member("sku", sku)
          .member("qty", quantity)
          .member("price", cents / 100.0)
          .end_object();
      total += quantity * cents;
    }
    out.end_array();
    return total;
  }

  // The standard's distributions would give other orders with each library.
  int32_t between(int32_t least, int32_t most) {
    const auto choices = static_cast<uint32_t>(most - least) + 1;
    return least + static_cast<int32_t>(random_() % choices);
  }

  template <class Choices>
  const typename Choices::value_type& one_of(const Choices& choices) {
    return choices[random_() % choices.size()];
  }

  ObjectId id() {
    ObjectId made;
    for (uint8_t& byte : made.bytes) byte = static_cast<uint8_t>(random_());
    return made;
  }

  std::mt19937_64 random_;
  std::vector<Customer> customers_;
};

}  // namespace
}  // namespace docpeek::bench

int main(int argc, char** argv) {
  int32_t count = 0;
  int32_t customers = 0;
  if (argc != 4 || !absl::SimpleAtoi(argv[2], &count) ||
      !absl::SimpleAtoi(argv[3], &customers) || customers <= 0) {
    std::cerr << "Usage: make_orders orders|customers ORDERS CUSTOMERS\n";
    return EXIT_FAILURE;
  }
  const bool wants_orders = std::string_view(argv[1]) == "orders";
  if (!wants_orders) count = customers;
  docpeek::bench::Shop shop(customers);
  std::string bytes;
  for (int32_t number = 0; number < count; ++number) {
    bytes.clear();
    if (const absl::Status done = wants_orders
                                      ? shop.append_order(number, bytes)
                                      : shop.append_customer(number, bytes);
        !done.ok()) {
      std::cerr << "make_orders: " << done << '\n';
      return EXIT_FAILURE;
    }
    std::cout << bytes;
  }
  return std::cout.flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}
