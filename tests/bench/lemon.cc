// The peer: `lemon ALGORITHM SECONDS` solves the instance on standard input, and prints the time of
// the solve alone and the optimum. After SECONDS of solving, SIGALRM ends it.
//
// The input is 64-bit integers: the node and arc counts, each arc's tail, head and cost, each
// node's supply, and the count of limits, which is 0 or that of the arcs. Then come each arc's
// minimum and capacity.
#include <lemon/capacity_scaling.h>
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <sys/time.h>

namespace {

using Graph = lemon::SmartDigraph;
using Number = long long;

Number next() {
    Number value;
    if (std::fread(&value, sizeof value, 1, stdin) != 1)
        std::exit(2);
    return value;
}

template <typename Algorithm> int solve(double limit) {
    Graph graph;
    Graph::ArcMap<Number> cost(graph), minimum(graph), capacity(graph);
    Graph::NodeMap<Number> supply(graph);
    Number nodes = next(), arcs = next();
    for (Number node = 0; node < nodes; node++)
        graph.addNode();
    for (Number arc = 0; arc < arcs; arc++) {
        Graph::Node tail = Graph::nodeFromId(int(next())), head = Graph::nodeFromId(int(next()));
        Graph::Arc added = graph.addArc(tail, head);
        cost[added] = next();
    }
    for (int node = 0; node < nodes; node++)
        supply[Graph::nodeFromId(node)] = next();
    Number limits = next();
    bool has_minimum = false;
    for (int arc = 0; arc < limits; arc++) {
        has_minimum |= (minimum[Graph::arcFromId(arc)] = next()) != 0;
        capacity[Graph::arcFromId(arc)] = next();
    }
    Algorithm algorithm(graph);
    algorithm.costMap(cost).supplyMap(supply);
    if (limits)
        algorithm.upperMap(capacity);
    if (has_minimum)
        algorithm.lowerMap(minimum);
    itimerval timer = {{0, 0}, {time_t(limit), suseconds_t(1e6 * (limit - double(time_t(limit))))}};
    setitimer(ITIMER_REAL, &timer, nullptr);
    auto began = std::chrono::steady_clock::now();
    bool optimal = algorithm.run() == Algorithm::OPTIMAL;
    std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
    timer = {};
    setitimer(ITIMER_REAL, &timer, nullptr);
    std::printf("%f %lld\n", took.count(), algorithm.totalCost());
    return optimal ? 0 : 1;
}

} // namespace

int main(int count, char **arguments) {
    std::string name = count == 3 ? arguments[1] : "";
    double limit = count == 3 ? std::strtod(arguments[2], nullptr) : 0;
    if (name == "NetworkSimplex")
        return solve<lemon::NetworkSimplex<Graph, Number>>(limit);
    if (name == "CostScaling")
        return solve<lemon::CostScaling<Graph, Number>>(limit);
    if (name == "CapacityScaling")
        return solve<lemon::CapacityScaling<Graph, Number>>(limit);
    return 2;
}
