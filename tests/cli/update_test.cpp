#include "cli/indexed_folder.hpp"

namespace psidx::test {

TEST_CASE("update lists the changes, and leaves an index that has none alone") {
  const IndexedFolder folder("one\n");
  folder.output("mkdir d && echo a >d/a && echo b >d/b && echo c >d/c && psidx build -q d -o x && ln x same");
  folder.check_says("psidx update -q x && psidx update -q x ./d/ && psidx add -q x d && test x -ef same", "",
                    {});
  folder.output("echo new >d/a && rm d/b && echo e >d/e");
  const std::string changes = "changed\td/a\nadded\td/e\nremoved\td/b\n";
  folder.check_says("psidx update -q x --dry-run && test x -ef same", changes, {});
  folder.check_refused("mkdir -p elsewhere && cd elsewhere && psidx update ../x --force",
                       "working directory");
  folder.check_refused("psidx add x d", "--replace");
  folder.check_says("psidx update -q x", changes, {});
  folder.check_says("psidx remove -q x --source c && psidx update -q x --json",
                    "{\"change\":\"added\",\"path\":\"d/c\"}\n", {});
}

TEST_CASE("the members of an archive are sources, and a pipe is one that update keeps") {
  const IndexedFolder folder("one\n");
  folder.output("echo a >a && echo b >b && tar cf t.tar a b && psidx build -q t.tar -o x");
  folder.output("echo piped | psidx add -q x - && echo piped | psidx add -q x -");
  folder.check_says("echo new >b && tar cf t.tar a b && psidx update -q x", "changed\tt.tar/b\n", {});
  folder.check_says("psidx records x", "t.tar/a\t2\n-\t6\nt.tar/b\t4\n", {});
  folder.check_says("tar cf t.tar a && psidx add -q x t.tar --replace && psidx records x",
                    "t.tar/a\t2\n-\t6\n", {});
}

}  // namespace psidx::test
