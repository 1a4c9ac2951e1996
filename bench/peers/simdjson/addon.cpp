// C++ simdjson as a Node addon, so that it can take turns with skimjson in one process.
// It is built once per kernel, because On Demand is compiled for the instruction set that the flags name.
#include <napi.h>

#include <map>

#include "documents.h"
#include "log.h"
#include "twitter.h"

namespace {

template <class Kind>
std::shared_ptr<Job> make() {
  return std::make_shared<Kind>();
}

const std::map<std::string, std::shared_ptr<Job> (*)()> kJobs = {
    {"dom", make<Dom>},
    {"iterate", make<Iterate>},
    {"minify", make<Minify>},
    {"coordinates", make<Coordinates<true>>},
    {"coordinates-shuffled", make<Coordinates<false>>},
    {"log-sum", make<LogSum<1>>},
    {"log-sum-threaded", make<LogSum<2>>},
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

// createJob(name, bytes, wanted?) gives { run(), answer() }. It keeps the bytes alive, and the caller must not detach
// them.
Napi::Value create_job(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const std::shared_ptr<Job> job = kJobs.at(info[0].As<Napi::String>())();
  const simdjson::padded_string_view input = padded_view(info[1].As<Napi::Uint8Array>());
  bool lossless;
  if (info[2].IsBigInt()) job->wanted = info[2].As<Napi::BigInt>().Uint64Value(&lossless);
  const auto owner = std::make_shared<Napi::ObjectReference>(Napi::Persistent(info[1].As<Napi::Object>()));
  Napi::Object result = Napi::Object::New(env);
  result["run"] = Napi::Function::New(env, [job, input, owner](const Napi::CallbackInfo&) { job->run(input); });
  result["answer"] = Napi::Function::New(
      env, [job, owner](const Napi::CallbackInfo& call) { return Napi::String::New(call.Env(), job->answer()); });
  return result;
}

Napi::Object init(Napi::Env env, Napi::Object exports) {
  // The DOM parser and the indexing pass are chosen at run time: hold them to On Demand's kernel.
  const std::string kernel = simdjson::builtin_implementation()->name();
  simdjson::get_active_implementation() = simdjson::get_available_implementations()[kernel];
  exports["kernel"] = simdjson::get_active_implementation()->name();
  exports["createJob"] = Napi::Function::New(env, create_job);
  return exports;
}

}  // namespace

NODE_API_MODULE(simdjson_peer, init)
