// Every member of the newer interface, used as courses' programs use it. It is linked with a second file.
#include <cassert>

#include "graphviewer.h"

const GraphViewer::Color &pink_of_the_other_file();

template <class Error, class Action>
static bool throws(Action action) {
    try {
        action();
    } catch (const Error &) {
        return true;
    }
    return false;
}

int main() {
    typedef GraphViewer::Node Node;
    typedef GraphViewer::Edge Edge;
    static_assert(sizeof(GraphViewer::id_t) == 8 && Edge::EdgeType::DIRECTED == 0 && Edge::UNDIRECTED == 1, "");
    assert(pink_of_the_other_file() == sf::Color(255, 192, 203) && sf::Color::Transparent.a == 0);
    assert(std::max(GraphViewer::DEFAULT_WIDTH, GraphViewer::DEFAULT_HEIGHT) == 800);

    GraphViewer *gv = new GraphViewer;
    assert(!gv->isWindowOpen() && gv->getScale() == 1 && gv->getCenter() == sf::Vector2f(0, 0));
    Node &one = gv->addNode(5000000000LL, sf::Vector2f(-100.0, 0.0)), &two = gv->addNode(-2, sf::Vector2<float>(100, 0));
    Edge &edge = gv->addEdge(1, one, two);
    assert(one.getColor() == GraphViewer::RED && one.getSize() == 10 && one.getOutlineThickness() == 1 && !one.getIsIcon());
    assert(edge.getColor() == GraphViewer::BLACK && edge.getThickness() == 5 && edge.getEdgeType() == Edge::UNDIRECTED);
    assert(!edge.getWeight() && !edge.getFlow() && edge.getFrom() == &one && edge.getTo() == &two && !edge.getDashed());
    assert(throws<std::invalid_argument>([&] { gv->addNode(-2, sf::Vector2f()); }));
    assert(throws<std::invalid_argument>([&] { gv->addEdge(1, one, two); }));
    assert(throws<std::out_of_range>([&] { gv->getNode(7); }) && throws<std::out_of_range>([&] { gv->removeEdge(7); }));

    gv->createWindow(400, 200);
    assert(gv->isWindowOpen() && throws<std::runtime_error>([&] { gv->createWindow(); }));
    std::thread painter([&] {
        for (int id = 10; id < 2000; ++id) {
            gv->lock();
            gv->addEdge(id, one, gv->addNode(id, sf::Vector2f(0, -40)), Edge::DIRECTED);
            gv->unlock();
        }
    });
    for (int turn = 0; turn < 2000; ++turn) two.setLabel("\"turn\"\n\\" + std::to_string(turn));
    painter.join();
    for (int id = 10; id < 2000; ++id) gv->removeNode(id);
    assert(gv->getNodes().size() == 2 && gv->getEdges() == std::vector<Edge *>(1, &edge) && &gv->getNode(-2) == &two);

    gv->setScale(0.5);
    gv->setCenter(sf::Vector2f(-50, 0));
    gv->setBackgroundColor(sf::Color(10, 20, 30));
    gv->setBackground("star.png", sf::Vector2f(0, -50), sf::Vector2f(0.5, 0.5));
    gv->setZipEdges(true);
    gv->setEnabledEdgesText(false);
    one.setSize(20), one.setColor(sf::Color(1, 2, 250)), one.setOutlineThickness(5), one.setOutlineColor(GraphViewer::PINK);
    edge.setColor(GraphViewer::YELLOW), edge.setDashed(true), edge.setWeight(2.5), edge.setFlow(1);
    assert(*edge.getWeight() == 2.5f && *edge.getFlow() == 1);
    gv->addNode(3, sf::Vector2f(-50, 30)).disable();
    gv->addNode(4, sf::Vector2f(-30, 30)).setSize(0);
    std::cout << "1. Quit" << std::endl;
    gv->join();
}
