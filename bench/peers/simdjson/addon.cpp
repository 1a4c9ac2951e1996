// C++ simdjson as a Node addon, so that it can take turns with skimjson in one process.
// It is built once per kernel, because On Demand is compiled for the instruction set that the flags name.
#include <napi.h>

#include <map>

#include "documents.h"
#include "lines.h"
#include "twitter.h"

namespace {

template <class Kind>
std::shared_ptr<Job> make() {
  return std::make_shared<Kind>();
}

const std::map<std::string, std::shared_ptr<Job> (*)()> kJobs = {
    {"dom", make<Dom>},
    {"iterate", make<Iterate>},
    {"read-one", make<ReadOne>},
    {"walk-rows", make<WalkRows>},
    {"minify", make<Minify>},
    {"coordinates", make<Coordinates<true>>},
    {"coordinates-shuffled", make<Coordinates<false>>},
    {"log-sum", make<LineSum<read_log>>},
    {"log-sum-threaded", make<LineSum<read_log, 2>>},
    {"flights", make<ArraySum<read_flights>>},
    {"flights-lines", make<LineSum<read_flights>>},
    {"films", make<ArraySum<read_films>>},
    {"films-lines", make<LineSum<read_films>>},
    {"emojibase", make<ArraySum<read_emojibase>>},
    {"emojibase-lines", make<LineSum<read_emojibase>>},
    {"earthquakes", make<ArraySum<read_earthquakes, true>>},
    {"earthquakes-lines", make<LineSum<read_earthquakes>>},
    {"football", make<ArraySum<read_football>>},
    {"football-lines", make<LineSum<read_football>>},
    {"sprites", make<ArraySum<read_sprites>>},
    {"sprites-lines", make<LineSum<read_sprites>>},
    {"jumble", make<ArraySum<read_jumble>>},
    {"partial-tweets", make<PartialTweets>},
    {"find-tweet", make<FindTweet>},
    {"top-tweet", make<TopTweet>},
    {"distinct-users", make<DistinctUsers>},
};

simdjson::padded_string_view padded_view(Napi::Uint8Array bytes) {
  const size_t capacity = bytes.ArrayBuffer().ByteLength() - bytes.ByteOffset();
  if (capacity < bytes.ByteLength() + simdjson::SIMDJSON_PADDING) {
    throw Napi::RangeError::New(bytes.Env(), "simdjson needs 64 readable bytes after the input");
  }
  return simdjson::padded_string_view(reinterpret_cast<const char*>(bytes.Data()), bytes.ByteLength(), capacity);
}

// createJob(name, bytes, wanted?) gives { run(), answer() }. `wanted` is an id or a pointer. The job keeps the bytes
// alive, and the caller must not detach them.
Napi::Value create_job(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const std::shared_ptr<Job> job = kJobs.at(info[0].As<Napi::String>())();
  const simdjson::padded_string_view input = padded_view(info[1].As<Napi::Uint8Array>());
  bool lossless;
  if (info[2].IsBigInt()) job->wanted = info[2].As<Napi::BigInt>().Uint64Value(&lossless);
  if (info[2].IsString()) job->pointer = info[2].As<Napi::String>();
  const auto owner = std::make_shared<Napi::ObjectReference>(Napi::Persistent(info[1].As<Napi::Object>()));
  Napi::Object result = Napi::Object::New(env);
  result["run"] = Napi::Function::New(env, [job, input, owner](const Napi::CallbackInfo&) { job->run(input); });
  result["answer"] = Napi::Function::New(
      env, [job, owner](const Napi::CallbackInfo& call) { return Napi::String::New(call.Env(), job->answer()); });
  return result;
}

// minifyInto(bytes, output) gives the size. `output` must be as long as the padded input.
Napi::Value minify_into(const Napi::CallbackInfo& info) {
  const simdjson::padded_string_view input = padded_view(info[0].As<Napi::Uint8Array>());
  auto output = info[1].As<Napi::Buffer<char>>();
  if (output.Length() < input.size() + simdjson::SIMDJSON_PADDING) throw Napi::RangeError::New(info.Env(), "no room");
  size_t size = 0;
  if (auto error = simdjson::minify(input.data(), input.size(), output.Data(), size)) {
    throw simdjson::simdjson_error(error);
  }
  return Napi::Number::New(info.Env(), static_cast<double>(size));
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  // The DOM parser and the indexing pass are chosen at run time: hold them to On Demand's kernel.
  const std::string kernel = SIMDJSON_STRINGIFY(SIMDJSON_BUILTIN_IMPLEMENTATION);
  const simdjson::implementation* const wanted = simdjson::get_available_implementations()[kernel];
  if (wanted == nullptr) throw Napi::Error::New(env, "this build of simdjson has no kernel " + kernel);
  simdjson::get_active_implementation() = wanted;
  exports["kernel"] = simdjson::get_active_implementation()->name();
  exports["createJob"] = Napi::Function::New(env, create_job);
  exports["minifyInto"] = Napi::Function::New(env, minify_into);
  return exports;
}

}  // namespace

NODE_API_MODULE(simdjson_peer, init)
