#include "fuzz/mongo_inputs.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "docpeek/from_json.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/parse_operators.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/windows/window_function.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz {
namespace {

namespace tables = internal::mongo;

// Choices are written between bars, and #X in them stands for the rule X. A
// rule's first choice leads to no recursion.
struct GrammarRule {
  char name;
  absl::string_view choices;
};

// The rules, apart from what the library's tables add to those for the
// operators of a filter (t) and of an expression (o), for accumulators (a),
// window functions (w) and stages (s). The comments /*<*/ and /*>*/ stand
// around an expression whose form allows a shortcut.
// clang-format off
constexpr auto kGrammar = std::to_array<GrammarRule>({
    {'k', "a|b|c|a|b|0|1"},
    {'p', "#k|#k|#k.#k|#k.#k.#k"},
    {'n', "1|0|2|-1|2.5|0.1|Long(3)|NaN|NumberDecimal('1.0')|9007199254740993|1e300"},
    {'v', "#n|#n|#n|'a'|''|'a\\nb'|null|true|ISODate('2024-03-14')|ISODate('1969-01-01')|ObjectId('00000000000000000000ff01')|ObjectId('ff0000000000000000000002')|MinKey|MaxKey|BinData(0,'BQ==')|[]|[#v]|[#v,#v]|[#d,#d]|#d|#d"},
    {'d', "{}|{a:#v}|{a:#v,b:#v}|{c:#v,'0':#v}"},
    {'D', "{a:#v,b:#v,c:#v}|{b:#v,a:#v}|{c:[#d,#d],a:#n,b:#d}"},
    {'t', "$all:[#v,#v]|$regex:'a'|$not:{#t}|$elemMatch:{#t}|$elemMatch:#F"},
    {'F', "{'#p':#v}|{'#p':{#t}}|{'#p':{#t}}|{'#p':{#t},'#p':{#t}}|{$or:[#F,#F]}|{$and:[#F,#F]}|{$nor:[#F]}"},
    {'c', "$eq:#v|$gt:#v|$gte:#n|$lt:#v|$lte:#v|$in:[#v,#v]|$gt:#n,$lt:#n|$all:[#v,#v]"},
    {'i', "{'#p':#v}|{'#p':{#c}}|{'#p':{#c}}|{'#p':{#c,#t}}|{$or:[{a:#v},{a:{#c}}]}|{$or:[#i,#i]}|{$and:[#F,#i]}|{$expr:#e,a:#v}|{a:#v,$expr:#e}"},
    {'l', "1|0|-1|2|2.5|0.1|1.0|9007199254740993|9007199254740993.0|1e300|'a'|''|null|true"},
    {'j', "@.a == #l|@.a < #l|@.b >= #l|#l >= @.c|@.a.a <= #l|@.c[0] > #l|@.a[1] == #l|@.c['0'] == #l|@.a > #l && @.a <= #l|(#j) && #j"},
    {'I', "#i|#i|#j"},
    {'e', "'$#p'|'$#p'|'$#p'|#n|#n|'$$ROOT'|'$$REMOVE'|'$$NOW'|{#o}|{#o}|{#o}|{#o}|{#o}|{#o}|[#e,#e]|{a:#e,b:#e}"},
    {'a', "$count:{}"},
    {'A', "[1,2]|'$#p'|[#e,#e]|[#v,#n,#v]"},
    {'x', "'a'|''|'a\\u00e9 b'|'$#p'|'2024-03-14 01:02'|#e"},
    {'T', "ISODate('2024-03-14')|ISODate('1969-01-01')|'$#p'|#e"},
    {'u', "'day'|'month'|'hour'|'week'|'millisecond'"},
    {'g', "'$$this'|{$concatArrays:['$$value',['$$this']]}|{$concatArrays:[#A,'$$value']}|{$setUnion:['$$value',#A]}|{$concat:[#x,'$$value',#x]}|{$cond:[{$in:['$$this','$$value']},'$$value',#g]}|{$let:{vars:{y:#e},in:#g}}|{$concatArrays:['$$value',[{$last:'$$value'},{$size:'$$value'}]]}|{a:{$concatArrays:['$$value.a',['$$value.b']]},b:#e}|{b:'$$value.b',a:#g}|#e"},
    {'q', "{$eq:['$#p','$$v']}|{$eq:['$$v',#e]}|{$in:['$#p','$$v']}|{$in:['$$v','$#p']}|{$and:[#q,#q]}|{$lt:['$#p','$$v']}"},
    {'b', "'unbounded'|'current'|-1|1|2"},
    {'W', "{documents:['unbounded','current']}|{documents:[#b,#b]}|{documents:[-1,1]}|{range:[#b,#b]}|{range:[#b,#b],unit:#u}"},
    {'w', "#a,window:#W|#a"},
    {'S', "{}|{bsonType:'int'}|{required:['#p']}|{properties:{#k:#S}}|{enum:[#v]}|{minimum:#n,multipleOf:2}|{items:#S,uniqueItems:true}|{items:[#S],additionalItems:#S}|{oneOf:[#S,#S]}|{not:#S}|{patternProperties:{a:#S},additionalProperties:false}|{dependencies:{a:#S},maxProperties:2}|{pattern:'a',maxLength:1}"},
    {'P', "[{#s}]|[{#s},{#s}]|[{#s},{#s},{#s}]|[{$unwind:'$#p'},{#s}]|[{$unwind:'$c'},{$match:#F},{#s}]|[{$sort:{'#p':1}},{$limit:2},{#s}]|[{$lookup:{from:'c',localField:'#p',foreignField:'#p',as:'c'}},{$unwind:'$c'},{#s}]"},
});
// clang-format on

// The arguments of some operators in the rule `rule`.
struct OperatorArguments {
  char rule;
  absl::string_view names;  // With spaces between them.
  absl::string_view choices;
};

// Only operators that would refuse their default arguments, or do little with
// them, are listed.
// clang-format off
constexpr auto kOperatorArguments = std::to_array<OperatorArguments>({
    {'t', "$gte", "#n"},
    {'t', "$in", "[#v,#v]"},
    {'t', "$nin", "[#v]"},
    {'t', "$exists", "true|0"},
    {'t', "$type", "['number','array']|'object'"},
    {'t', "$mod", "[2,1]"},
    {'t', "$size", "1"},
    {'t', "$bitsAllSet", "[0,2]"},
    {'t', "$bitsAllClear", "[1,70]"},
    {'t', "$bitsAnySet", "5"},
    {'t', "$bitsAnyClear", "BinData(0,'BQ==')"},
    {'o', "$switch", "{branches:[{case:#e,then:#e}]}|{branches:[{case:#e,then:#e},{case:#e,then:#e}],default:#e}"},
    {'o', "$map", "{input:[#e],in:'$$this.a'}|{input:#e,as:'x',in:['$$x',#e]}"},
    {'o', "$filter", "{input:[#e,#e],cond:'$$this'}|{input:#e,cond:#e,limit:#n}"},
    {'o', "$dateTrunc", "{date:#e,unit:'week',binSize:#n}|{date:#e,unit:'month',timezone:'+01'}"},
    {'o', "$dateToString", "{date:#e,timezone:'+01'}|{date:#e,format:'%Y %j',onNull:#e}"},
    {'s', "$match", "#F|{$expr:#e}|{a:/a/i}|{$jsonSchema:#S}|{$sampleRate:0.5}"},
    {'s', "$project", "{'#p':1,c:#e}"},
    {'s', "$unset", "'#p'"},
    {'s', "$unwind", "'$#p'|{path:'$#p',includeArrayIndex:'#p',preserveNullAndEmptyArrays:true}"},
    {'s', "$group", "{_id:#e,a:{#a},b:{#a}}|{_id:null,a:{#a}}"},
    {'s', "$sort", "{'#p':1}|{'#p':-1,c:1}"},
    {'s', "$skip", "1"},
    {'s', "$limit", "2"},
    {'s', "$count", "'a'"},
    {'s', "$sortByCount", "'$#p'"},
    {'s', "$replaceRoot", "{newRoot:#e}"},
    {'s', "$replaceWith", "{a:#e}"},
    {'o', "$let", "{vars:{x:#e},in:['$$x',#e]}|{vars:{CURRENT:#e},in:#e}"},
    {'o', "$reduce", "{input:#A,initialValue:[],in:/*<*/#g/*>*/}|{input:#A,initialValue:{a:[]},in:/*<*/#g/*>*/}|{input:#A,initialValue:#x,in:/*<*/#g/*>*/}"},
    {'o', "$rand", "{}"},
    {'o', "$sigmoid", "#e"},
    {'o', "$zip", "{inputs:[#A,#A]}|{inputs:[#A,#A],useLongestLength:true,defaults:[#e,#e]}"},
    {'o', "$sortArray", "{input:#A,sortBy:-1}|{input:#A,sortBy:{'#p':1}}"},
    {'o', "$range", "[#n,#n]|[#n,#n,#n]"},
    {'o', "$arrayToObject", "[[[#x,#e]]]|[[{k:#x,v:#e}]]|[#e]"},
    {'o', "$getField", "'a'|{field:#x,input:#e}"},
    {'o', "$setField", "{field:'a',input:#e,value:#e}"},
    {'o', "$unsetField", "{field:'a',input:#e}"},
    {'o', "$convert", "{input:#e,to:'binData',format:'hex',onError:#e}|{input:#e,to:'string',format:'auto'}|{input:#e,to:#n,byteOrder:'big',onError:0}"},
    {'o', "$dateFromParts", "{year:2024,month:#n,second:#n}|{isoWeekYear:#n,isoWeek:#n,millisecond:#n,timezone:'+01'}"},
    {'o', "$dateFromString", "{dateString:#x,onError:#e}|{dateString:#x,format:'%Y-%m-%d %H:%M'}"},
    {'o', "$dateDiff", "{startDate:#T,endDate:#T,unit:#u}"},
    {'o', "$dateAdd", "{startDate:#T,unit:#u,amount:#n}"},
    {'o', "$dateSubtract", "{startDate:#T,unit:#u,amount:#n}"},
    {'o', "$median", "{input:#e,method:'approximate'}"},
    {'o', "$percentile", "{input:#e,p:[0,0.6],method:'approximate'}"},
    {'a', "$median", "{input:#e,method:'approximate'}"},
    {'a', "$percentile", "{input:#e,p:[0,0.6],method:'approximate'}"},
    {'o', "$regexMatch $regexFind $regexFindAll", "{input:#x,regex:/(a)?/}|{input:#x,regex:#x,options:'i'}"},
    {'o', "$trim $ltrim $rtrim", "{input:#x}|{input:#x,chars:#x}"},
    {'o', "$replaceOne $replaceAll", "{input:#x,find:#x,replacement:#x}"},
    {'o', "$indexOfBytes $indexOfCP", "[#x,#x]|[#x,#x,#n,#n]"},
    {'o', "$substr $substrBytes $substrCP", "[#x,#n,#n]"},
    {'o', "$concatArrays $setUnion $setIntersection $setDifference $setEquals $setIsSubset", "[#A,#A]"},
    {'o', "$firstN $lastN $minN $maxN", "{input:#A,n:#n}"},
    {'a', "$firstN $lastN $minN $maxN", "{input:#e,n:2}|{input:'$#p',n:{$ifNull:['$a',1]}}"},
    {'a', "$top $bottom", "{output:#e,sortBy:{'#p':1}}"},
    {'a', "$topN $bottomN", "{output:#e,sortBy:{'#p':-1},n:2}"},
    {'w', "$rank $denseRank $documentNumber", "{}"},
    {'w', "$shift", "{output:#e,by:-1,default:0}"},
    {'w', "$expMovingAvg", "{input:#e,N:2}"},
    {'w', "$derivative $integral", "{input:#e},window:#W"},
    {'w', "$minMaxScaler", "{input:#e}"},
    {'w', "$covariancePop $covarianceSamp", "[#e,#e],window:#W"},
    {'s', "$lookup", "{from:'c',localField:'#p',foreignField:'#p',as:'#p'}|{from:'c',let:{v:#e},pipeline:[{$match:{$expr:/*<*/#q/*>*/}}],as:'c'}|{from:'c',let:{v:#e},pipeline:[{#s},{$match:{$expr:#q}},{#s}],as:'c'}|{from:'c',localField:'a',foreignField:'#p',pipeline:[{#s}],as:'c'}"},
    {'s', "$graphLookup", "{from:'c',startWith:#e,connectFromField:'#p',connectToField:'#p',as:'c',depthField:'b'}|{from:'c',startWith:#e,connectFromField:'a',connectToField:'b',as:'c',restrictSearchWithMatch:#F}"},
    {'s', "$unionWith", "'c'|{coll:'c',pipeline:[{#s}]}"},
    {'s', "$documents", "[{a:#v},{b:#n}]"},
    {'s', "$facet", "{a:[{#s}],b:[{#s},{#s}]}"},
    {'s', "$sample", "{size:2}"},
    {'s', "$redact", "{$cond:[#e,'$$DESCEND','$$PRUNE']}"},
    {'s', "$bucket", "{groupBy:'$#p',boundaries:[0,1,3],default:'x',output:{a:{#a}}}"},
    {'s', "$bucketAuto", "{groupBy:'$#p',buckets:2,output:{a:{#a}}}|{groupBy:{$abs:#n},buckets:2,granularity:'R5'}|{groupBy:'$a',buckets:3,granularity:'POWERSOF2'}"},
    {'s', "$setWindowFields", "{sortBy:{'#p':1},output:{'#p':{#w}}}|{partitionBy:#e,sortBy:{a:1},output:{b:{#w},c:{#w}}}"},
    {'s', "$densify", "{field:'#p',range:{step:1,bounds:[0,3]}}|{field:'a',partitionByFields:['b'],range:{step:#n,bounds:'full'}}|{field:'a',partitionByFields:['b'],range:{step:1,unit:'year',bounds:'partition'}}"},
    {'s', "$fill", "{output:{'#p':{value:#e}}}|{sortBy:{a:1},output:{b:{method:'linear'},c:{method:'locf'}}}"},
});
// clang-format on

// Returns the choices of arguments that an expression's Form allows.
std::string default_arguments(const tables::Operator::Form& form) {
  std::vector<std::string> choices;
  const size_t most = std::min(form.most, std::max<size_t>(form.fewest + 1, 2));
  for (size_t count = form.fewest; count <= most; ++count) {
    const std::vector<std::string> arguments(count, "#e");
    choices.push_back("[" + absl::StrJoin(arguments, ",") + "]");
  }
  std::vector<std::string> members;
  for (const absl::string_view name :
       absl::StrSplit(std::string(form.names), ' ', absl::SkipEmpty())) {
    members.push_back(std::string(name) + ":#e");
    if (members.size() >= form.required) {
      choices.push_back("{" + absl::StrJoin(members, ",") + "}");
    }
  }
  return absl::StrJoin(choices, "|");
}

// kGrammar, joined with the library's tables.
class MongoGrammar {
 public:
  static const MongoGrammar& get() {
    static const MongoGrammar grammar;
    return grammar;
  }

  // Replaces each #X in `text` with a random choice of that rule, or with its
  // first choice once `depth` rules are open.
  // NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
  std::string expand(std::string_view text, test::Generator& random,
                     int depth) const {
    std::string expanded;
    for (size_t i = 0; i < text.size(); ++i) {
      if (text[i] != '#') {
        expanded += text[i];
        continue;
      }
      const std::vector<std::string>& choices = rules_.at(text[++i]);
      expanded += expand(choices[depth > 0 ? random.below(choices.size()) : 0],
                         random, depth - 1);
    }
    return expanded;
  }

  // A pipeline around each choice that the tables have added.
  const std::vector<std::string>& samples() const { return samples_; }

 private:
  MongoGrammar() {
    for (const std::string_view name : tables::FieldParser::operator_names()) {
      add('t', name, "#v", "[{$match:{a:{@}}}]");
    }
    for (const auto family : tables::operator_families()) {
      for (const tables::Operator& op : family) {
        add('o', op.name, default_arguments(op.form), "[{$set:{a:{@}}}]");
      }
    }
    for (const std::string_view name : tables::accumulator_names()) {
      add('a', name, "'$#p'|#e", "[{$group:{_id:null,a:{@}}}]");
    }
    for (const std::string_view name : tables::window_function_names()) {
      add('w', name, "#e",
          "[{$setWindowFields:{sortBy:{a:1},output:{b:{@}}}}]");
    }
    for (const std::string_view name : tables::stage_names()) {
      add('s', name, "{'#p':#e}", "[{@}]");
    }
    for (const GrammarRule& rule : kGrammar) {
      for (const absl::string_view choice : absl::StrSplit(rule.choices, '|')) {
        rules_[rule.name].emplace_back(choice);
      }
    }
  }

  // Adds an operator to a rule. `arguments` serve unless kOperatorArguments has
  // others. `sample` is a pipeline with @ where the operator can stand.
  void add(char rule, std::string_view name, absl::string_view arguments,
           absl::string_view sample) {
    for (const OperatorArguments& own : kOperatorArguments) {
      const std::vector<absl::string_view> names =
          absl::StrSplit(own.names, ' ');
      if (own.rule == rule &&
          std::ranges::count(names, std::string(name)) > 0) {
        arguments = own.choices;
      }
    }
    for (const absl::string_view each : absl::StrSplit(arguments, '|')) {
      const std::string choice = absl::StrCat(std::string(name), ":", each);
      rules_[rule].push_back(choice);
      samples_.push_back(absl::StrReplaceAll(sample, {{"@", choice}}));
    }
  }

  std::map<char, std::vector<std::string>> rules_;
  std::vector<std::string> samples_;
};

std::string expand_rule(char name, test::Generator& random, int depth = 7) {
  return MongoGrammar::get().expand(std::string{'#', name}, random, depth);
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
    // To take an expression out of an object hides its form.
    plain_query = absl::StrReplaceAll(
        query,
        {{"/*<*/", "{$getField:{field:'v',input:{v:"}, {"/*>*/", "}}}"}});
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

std::vector<std::string> pipelines_of_each_operator() {
  test::Generator random(1);
  std::vector<std::string> pipelines = MongoGrammar::get().samples();
  for (std::string& text : pipelines) {
    text = MongoGrammar::get().expand(text, random, /*depth=*/0);
  }
  return pipelines;
}

}  // namespace docpeek::fuzz
