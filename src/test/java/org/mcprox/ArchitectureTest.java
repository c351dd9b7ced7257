package org.mcprox;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the arrows between packages. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importUrl(InputException.class.getProtectionDomain().getCodeSource().getLocation());

  @ParameterizedTest
  @CsvSource({
    "penalty, solver backend io fit",
    "solver, backend io fit network mixed protein",
    "backend, solver penalty io fit network mixed protein",
    "io, solver backend fit network mixed protein",
    "fit, network mixed protein",
    "network, mixed protein report",
    "mixed, network protein report",
    "protein, network mixed report batch"
  })
  void aPackageKnowsNothingAboveIt(String lower, String above) {
    String[] forbidden =
        Arrays.stream(above.split(" "))
            .map(name -> "org.mcprox." + name + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("org.mcprox." + lower + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(forbidden)
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "jdk.incubator.vector.., org.mcprox.backend.internal.cpu..",
    "jcuda.., org.mcprox.backend.internal.cuda..",
    "picocli.., org.mcprox.cli..",
    "org.mcprox.cli.., org.mcprox.cli.."
  })
  void aDependencyHasOneHome(String dependency, String home) {
    noClasses()
        .that()
        .resideOutsideOfPackage(home)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(dependency)
        .check(PRODUCT);
  }

  @Test
  void thereAreNoCycles() {
    slices().matching("org.mcprox.(*)..").should().beFreeOfCycles().check(PRODUCT);
  }
}
