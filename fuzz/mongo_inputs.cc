#include "fuzz/mongo_inputs.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "docpeek/from_json.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz {
namespace {

struct GrammarRule {
  char name;
  // Choices between bars, in which #X stands for the rule X. The first choice
  // leads to no recursion.
  absl::string_view choices;
};

// clang-format off
constexpr auto kGrammar = std::to_array<GrammarRule>({
    {'k', "a|b|c|a|b|0|1"},
    {'p', "#k|#k|#k.#k|#k.#k.#k"},
    {'n', "1|0|2|-1|2.5|0.1|Long(3)|NaN|NumberDecimal('1.0')|9007199254740993|1e300"},
    {'v', "#n|#n|#n|'a'|''|'a\\nb'|null|true|ISODate('2024-03-14')|MinKey|MaxKey|BinData(0,'BQ==')|[]|[#v]|[#v,#v]|[#d,#d]|#d|#d"},
    {'d', "{}|{a:#v}|{a:#v,b:#v}|{c:#v,'0':#v}"},
    {'D', "{a:#v,b:#v,c:#v}|{b:#v,a:#v}|{c:[#d,#d],a:#n,b:#d}"},
    {'t', "$eq:#v|$ne:#v|$gt:#v|$gte:#n|$lt:#v|$lte:#v|$in:[#v,#v]|$nin:[#v]|$all:[#v,#v]|$exists:true|$exists:0|$size:1|$type:['number','array']|$type:'object'|$mod:[2,1]|$bitsAnySet:5|$bitsAllClear:[1,70]|$not:{#t}|$elemMatch:{#t}|$elemMatch:#F"},
    {'F', "{'#p':#v}|{'#p':{#t}}|{'#p':{#t}}|{'#p':{#t},'#p':{#t}}|{$or:[#F,#F]}|{$and:[#F,#F]}|{$nor:[#F]}"},
    {'o', "$add|$subtract|$multiply|$divide|$mod|$cmp|$eq|$and|$ifNull|$in|$min|$sum|$avg|$concat|$split|$slice|$arrayElemAt|$round"},
    {'u', "$abs|$floor|$size|$first|$last|$max|$sum|$type|$toString|$toLong|$toDouble|$toDate|$toUpper|$strLenCP|$bsonSize|$year|$not"},
    {'e', "'$#p'|'$#p'|'$#p'|#n|'$$ROOT'|'$$REMOVE'|{#o:[#e,#e]}|{#u:[#e]}|{$cond:[#e,#e,#e]}|[#e,#e]|{a:#e,b:#e}|{$map:{input:[#e],in:'$$this.a'}}|{$filter:{input:[#e,#e],cond:'$$this'}}|{$dateTrunc:{date:#e,unit:'week',binSize:#n}}|{$dateToString:{date:#e,timezone:'+01'}}"},
    {'a', "$sum|$avg|$min|$max|$first|$last|$push|$addToSet"},
    {'s', "{$match:#F}|{$match:{$expr:#e}}|{$match:{a:/a/i}}|{$project:{'#p':1,c:#e}}|{$set:{'#p':#e}}|{$unset:'#p'}|{$unwind:'$#p'}|{$unwind:{path:'$#p',includeArrayIndex:'#p',preserveNullAndEmptyArrays:true}}|{$group:{_id:#e,a:{#a:#e},b:{#a:'$#p'}}}|{$group:{_id:null,a:{#a:'$#p'}}}|{$sort:{'#p':1}}|{$sort:{'#p':-1,c:1}}|{$skip:1}|{$limit:2}|{$count:'a'}|{$sortByCount:'$#p'}|{$replaceWith:{a:#e}}"},
    {'P', "[#s]|[#s,#s]|[#s,#s,#s]"},
});
// clang-format on

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
std::string expand_rule(char name, test::Generator& random, int depth = 7) {
  const std::vector<absl::string_view> choices = absl::StrSplit(
      std::ranges::find(kGrammar, name, &GrammarRule::name)->choices, '|');
  const absl::string_view choice =
      choices[depth > 0 ? random.below(choices.size()) : 0];
  std::string text;
  for (size_t i = 0; i < choice.size(); ++i) {
    text += choice[i] == '#' ? expand_rule(choice[++i], random, depth - 1)
                             : std::string(1, choice[i]);
  }
  return text;
}

// A real document with a wrapper's key has no equal in the other formats.
// NOLINTNEXTLINE(misc-no-recursion): the depth has been checked.
bool has_key_with_dollar(const BsonView& value) {
  if (value.is_array()) {
    return std::ranges::any_of(value.elements(), has_key_with_dollar);
  }
  if (value.type() == Type::kCodeWithScope) {
    return has_key_with_dollar(value.get<CodeWithScope>()->scope);
  }
  if (!value.is_object()) return false;
  for (const auto [key, child] : value.members()) {
    std::string scratch;
    if (key.text(scratch)->starts_with('$') || has_key_with_dollar(child)) {
      return true;
    }
  }
  return false;
}

}  // namespace

MongoInput::MongoInput(std::string_view input, char sort) {
  const size_t end = std::min(input.find('\n'), input.size());
  query = input.substr(0, end);
  rest = input.substr(std::min(end + 1, input.size()));
  if (uint32_t seed = 0; absl::SimpleAtoi(query, &seed)) {
    test::Generator random(seed);
    query = expand_rule(sort, random);
  }
  test::Generator random(
      static_cast<uint32_t>(std::hash<std::string_view>()(rest)));
  documents.emplace_back(rest);
  for (int i = 0; i < 3; ++i) {
    documents.push_back(
        from_json<Bson>(expand_rule('D', random, 4), {.lenient = true})
            .value());
  }
  documents.push_back(documents.back());
  documents.push_back(random.document(Format::kBson));
  std::erase_if(documents, [](const std::string& bytes) {
    return !validate(BsonView(bytes), {.max_depth = 32}) ||
           has_key_with_dollar(BsonView(bytes));
  });
}

Seeds mongo_seeds(char sort) {
  test::Generator random(1);
  Seeds all(36);
  for (std::string& seed : all) {
    seed = expand_rule(sort, random) + "\n";
    seed += random.document(kAllFormats[random.below(kAllFormats.size())]);
  }
  all.emplace_back("1\n1");
  return all;
}

}  // namespace docpeek::fuzz
