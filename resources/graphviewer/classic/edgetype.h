#ifndef ROUTESCOPE_CLASSIC_EDGETYPE_H
#define ROUTESCOPE_CLASSIC_EDGETYPE_H

// The reverse of the newer interface's numbers.
struct EdgeType {
    enum { UNDIRECTED = 0, DIRECTED = 1 };
};

#endif
