"""Which methods the tests can reach, by rapid type analysis, done for each test class apart.

Rapid type analysis (Bacon and Sweeney, 1996) builds a call graph while it collects the classes
that are created: a virtual call goes only to those. Here each test class has its own collection,
so a class that one test creates does not answer a call on another test's mock.

Terms
-----
node    A hash of a method, a class or a word, with a tag that says what holds of it, as in
        `Square | CREATED`. `graph` lists the tags.
edge    "If this holds, so does that." A sure edge follows from the source.
guess   An edge that may hold: reflection, a callback, a request whose path is computed. It has a
        kind, and each kind a cost. `doubt` lists them.
slot    A node's position in the arrays of the joined graph.
joint   An "and" of two nodes. A method is one: it runs once it is both `CALLED` and `AVAILABLE`.
        `Builder.joint` makes others of the same three tags.
gate    An "unless": a bean starts unless a mock replaces it, and a value that a test holds was made
        for it unless something supplies it. `graph.GATES` has the tags.
suite   The tests that run together, as a rule one class. It has a node to start from.
walk    All that follows from a suite: along sure edges first, and then along guesses, the cheapest
        first.

A method is `reached` if a walk meets it by sure edges, `unknown` if only by a guess, and otherwise
`unreached`. The cheapest way to an unknown method gives its `chance` of running, and a method with
a low one is called untested.

An example
----------
    interface Shape { int area(); }
    class Square implements Shape { public int area() { ... } }
    class Circle implements Shape { public int area() { ... } }
    class ShapeTest { @Test void measures() { Shape s = new Square(); s.area(); } }

Each file gives its edges alone. Those that matter here are:

    the suite ShapeTest  -> ShapeTest | CASES       -> measures | CALLED
                         -> ShapeTest | CONSTRUCTED -> ... -> measures | AVAILABLE
    measures | RUN       -> Square | CREATED, Shape.area | CALLED
    Square | CREATED     -> Square | INHERITED      -> Square.area | AVAILABLE
    Shape.area | CALLED  -> Square.area | CALLED, Circle.area | CALLED

`Square.area` is called and available, so it runs. `Circle.area` is called, but nothing creates a
`Circle`, so it is unreached.

The order in which to read
--------------------------
1. `graph`: nodes and tags.
2. `edges/`: one file's edges. `linking` calls the rest, and `frameworks/rows` has what strew knows
   of each framework. The result is a `linked.LinkedFile`; `relinking` redoes what a change touches.
3. `joining`: every file's edges as one graph, with those that `requests` and `conditions` make
   of all the files' `facts`.
4. `closure`: the walks. `verdict` is their outcome.
5. `judging`: each method's status, chance and verdict. `ran` says which results of the last test
   run still hold.
6. `answer`: `Reach`, which is all that the rest of strew uses. It draws on `estimate` for shares,
   `uses` and `suggestions` for Test next, `selecting` for the tests to run, and `explaining` for
   the chains of calls.
"""
