// The older interface closes its window, changes the graph, and opens the window again.
#include "graphviewer.h"

int main() {
    GraphViewer gv(500, 300, false);
    gv.defineVertexSize(60);
    gv.createWindow(400, 300);
    gv.addNode(1, 150, 150);
    gv.addNode(2, 350, 150);
    gv.addEdge(1, 1, 2, EdgeType::UNDIRECTED);
    gv.rearrange();
    gv.closeWindow();

    gv.removeNode(2);
    gv.setVertexColor(1, CYAN);
    gv.createWindow(500, 300);
    gv.addNode(3, 250, 230);
    gv.setVertexColor(3, "Orange");
    gv.rearrange();
}
