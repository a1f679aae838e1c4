// For a library that cannot be interrupted, keeps global state, prints, or crashes when memory runs out.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace rowfeed {

// Runs `work` in a forked copy of this process, which reads this one's memory without copying it. Returns what the
// child passed to SendToParent(). `check` is called several times a second; if it throws, the child is killed.
// What the child prints goes nowhere.
std::string RunInChild(const std::function<void()>& work, const std::function<void()>& check);

// Only for the `work` of RunInChild(). Ends the child if its parent is gone.
void SendToParent(std::string_view bytes);

}  // namespace rowfeed
