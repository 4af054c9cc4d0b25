// Runs a list of splits, flips and collapses on OpenMesh, each after its legality check, and prints the
// milliseconds that took and the faces left. Input: the counts, the points, the triangles, then "op a b" lines.
#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <array>
#include <chrono>
#include <fstream>
#include <iostream>
#include <vector>

struct Traits : OpenMesh::DefaultTraits {
  using Point = OpenMesh::Vec3d;
  using Normal = OpenMesh::Vec3d;
  VertexAttributes(OpenMesh::Attributes::Status);
  EdgeAttributes(OpenMesh::Attributes::Status);
  FaceAttributes(OpenMesh::Attributes::Status);
};
using Mesh = OpenMesh::TriMesh_ArrayKernelT<Traits>;
using Vertex = Mesh::VertexHandle;

int main(int, char** arguments) {
  std::ifstream input(arguments[1]);
  int vertices, faces, count;
  input >> vertices >> faces >> count;
  Mesh mesh;
  for (Mesh::Point p; vertices-- && input >> p[0] >> p[1] >> p[2];) mesh.add_vertex(p);
  for (int a, b, c; faces-- && input >> a >> b >> c;) mesh.add_face(Vertex(a), Vertex(b), Vertex(c));
  std::vector<std::array<int, 3>> edits(count);
  for (auto& edit : edits) input >> edit[0] >> edit[1] >> edit[2];

  const auto start = std::chrono::steady_clock::now();
  for (const auto& [op, first, second] : edits) {
    const Vertex a(first), b(second);
    const auto half = mesh.find_halfedge(b, a);
    if (!half.is_valid()) return 1;
    const Mesh::Point middle = (mesh.point(a) + mesh.point(b)) * 0.5;
    if (op == 0) {
      mesh.split(mesh.edge_handle(half), middle);
    } else if (op == 1) {
      if (!mesh.is_flip_ok(mesh.edge_handle(half))) return 1;
      mesh.flip(mesh.edge_handle(half));
    } else {
      if (!mesh.is_collapse_ok(half)) return 1;
      mesh.collapse(half);
      mesh.set_point(a, middle);
    }
  }
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  mesh.garbage_collection();
  std::cout << took.count() << " " << mesh.n_faces() << "\n";
}
