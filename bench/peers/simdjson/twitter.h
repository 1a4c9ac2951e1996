// The twitter.json jobs in On Demand style. Fields are asked for in document order, and strings are not copied.
#pragma once

#include <algorithm>
#include <vector>

#include "job.h"

struct Tweet {
  std::string_view created_at, text, screen_name;
  uint64_t id, reply_to, user_id, retweets, favorites;
};

inline std::string to_json(const Tweet& tweet) {
  return to_json_tuple(tweet.created_at, tweet.id, tweet.text, tweet.reply_to, tweet.user_id, tweet.screen_name,
                       tweet.retweets, tweet.favorites);
}

struct PartialTweets : Job {
  simdjson::ondemand::parser parser;
  std::vector<Tweet> tweets;
  void run(simdjson::padded_string_view input) override {
    tweets.clear();
    simdjson::ondemand::document document = parser.iterate(input);
    for (simdjson::ondemand::object status : document.find_field("statuses")) {
      Tweet& tweet = tweets.emplace_back();
      tweet.created_at = status.find_field("created_at");
      tweet.id = status.find_field("id");
      tweet.text = status.find_field("text");
      simdjson::ondemand::value reply_to = status.find_field("in_reply_to_status_id");
      tweet.reply_to = reply_to.is_null() ? 0 : uint64_t(reply_to);
      simdjson::ondemand::object user = status.find_field("user");
      tweet.user_id = user.find_field("id");
      tweet.screen_name = user.find_field("screen_name");
      tweet.retweets = status.find_field("retweet_count");
      tweet.favorites = status.find_field("favorite_count");
    }
  }
  std::string answer() override { return to_json_array(tweets); }
};

struct FindTweet : Job {
  simdjson::ondemand::parser parser;
  std::string_view text;
  void run(simdjson::padded_string_view input) override {
    text = {};
    simdjson::ondemand::document document = parser.iterate(input);
    for (simdjson::ondemand::object status : document.find_field("statuses")) {
      if (uint64_t(status.find_field("id")) != wanted) continue;
      text = status.find_field("text");
      return;
    }
  }
  std::string answer() override { return to_json(text); }
};

struct TopTweet : Job {
  simdjson::ondemand::parser parser;
  uint64_t most = 0;
  std::string_view text, screen_name;
  void run(simdjson::padded_string_view input) override {
    most = 0;
    // Only the winner's strings are unescaped.
    simdjson::ondemand::value top_text, top_name;
    simdjson::ondemand::document document = parser.iterate(input);
    for (simdjson::ondemand::object status : document.find_field("statuses")) {
      simdjson::ondemand::value status_text = status.find_field("text");
      simdjson::ondemand::value status_name = status.find_field("user").find_field("screen_name");
      const uint64_t retweets = status.find_field("retweet_count");
      if (retweets < most) continue;
      most = retweets;
      top_text = status_text;
      top_name = status_name;
    }
    text = top_text.get_string();
    screen_name = top_name.get_string();
  }
  std::string answer() override { return to_json_tuple(most, screen_name, text); }
};

struct DistinctUsers : Job {
  simdjson::ondemand::parser parser;
  std::vector<uint64_t> ids;
  void run(simdjson::padded_string_view input) override {
    ids.clear();
    simdjson::ondemand::document document = parser.iterate(input);
    for (simdjson::ondemand::object status : document.find_field("statuses")) {
      ids.push_back(status.find_field("user").find_field("id"));
      auto original = status.find_field("retweeted_status");
      if (!original.error()) ids.push_back(original.find_field("user").find_field("id"));
    }
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  }
  std::string answer() override { return to_json_array(ids); }
};
