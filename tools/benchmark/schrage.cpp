#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <queue>
#include <vector>

// Schrage's rule with a sort and a binary heap: the compiled baseline for the `millions` benchmark.
// Reads the job count and then the r, p and q columns as int64. Prints the value, the seconds,
// and the last job, so that the order is not optimized away.
struct Job {
    int64_t release;
    int32_t processing, delivery, index;
};

int main() {
    int64_t count = 0;
    if (fread(&count, sizeof count, 1, stdin) != 1) return 1;
    std::vector<int64_t> columns(3 * count);
    if (fread(columns.data(), sizeof count, columns.size(), stdin) != columns.size()) return 1;

    auto began = std::chrono::steady_clock::now();
    std::vector<Job> jobs(count);
    for (int32_t job = 0; job < count; job++)
        jobs[job] = {columns[job], int32_t(columns[count + job]),
                     int32_t(columns[2 * count + job]), job};
    std::sort(jobs.begin(), jobs.end(), [](auto& a, auto& b) { return a.release < b.release; });

    auto less_urgent = [](const Job& a, const Job& b) { return a.delivery < b.delivery; };
    std::priority_queue<Job, std::vector<Job>, decltype(less_urgent)> waiting(less_urgent);
    std::vector<int32_t> order;
    order.reserve(count);
    int64_t now = 0, value = 0, next = 0;
    while (next < count || !waiting.empty()) {
        if (waiting.empty()) now = std::max(now, jobs[next].release);
        while (next < count && jobs[next].release <= now) waiting.push(jobs[next++]);
        now += waiting.top().processing;
        value = std::max(value, now + waiting.top().delivery);
        order.push_back(waiting.top().index);
        waiting.pop();
    }
    std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
    printf("%lld %f %d\n", static_cast<long long>(value), took.count(), order.back());
}
