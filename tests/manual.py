"""Runs the manual's commands and compiles and runs its C# programs. Usage: manual.py [--update] [PAGE...].

In a `console` block, a line that starts with "$ " is a command, and the lines under it are what it must print.
--update writes what was printed into the pages. A `csharp` block that starts with a using directive is a program.
Each page has its own scratch folder, which holds the samples. It needs a Release build.
"""
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# The manual shows what AVX2 gives. A long fit magnifies the different rounding of wider vectors.
os.environ["DOTNET_EnableAVX512"] = "0"
TOOL = f'simdsignals() {{ dotnet "{ROOT}/src/Cli/bin/Release/net10.0/SimdSignals.Cli.dll" "$@"; }}'
PROGRAM = re.compile(r"```csharp\n(using [A-Z].*?)```", re.S)
NUMBER = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"

# These differ from one machine to the next.
TIMES = re.compile(r"\d\.\d+ s\b|\bthreads?\b")
PROJECT = """<Project Sdk="Microsoft.NET.Sdk.Web">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable>
  </PropertyGroup>
  <ItemGroup>
    <ProjectReference Include="{0}/src/Hosting/Hosting.csproj" /><ProjectReference Include="{0}/src/ML/ML.csproj" />
    <ProjectReference Include="{0}/src/VectorData/VectorData.csproj" />
  </ItemGroup>
</Project>"""


def run(command, folder):
    done = subprocess.run(
        ["bash", "-c", f"{TOOL}\n{command}"], cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        sys.exit(f"{command}\nfailed:\n{done.stdout}")
    return "".join(line.rstrip() + "\n" for line in done.stdout.splitlines())


def agrees(shown, printed):
    """The same words, and the same numbers but for the rounding of another instruction set."""
    def read(text):
        text = " ".join(line for line in text.splitlines() if not TIMES.search(line))
        return re.sub(NUMBER, "#", text).split(), [float(number) for number in re.findall(NUMBER, text)]
    (words, numbers), (other_words, others) = read(shown), read(printed)
    return words == other_words and all(math.isclose(a, b, rel_tol=0.01, abs_tol=0.01) for a, b in zip(numbers, others))


def run_commands(page, folder, update):
    faults = []

    def step(match):
        printed = run(match[1], folder)
        if agrees(match[2], printed):
            return match[0]
        faults.append(f"{page}: $ {match[1]}\nshows:\n{match[2]}but prints:\n{printed}")
        return f"$ {match[1]}\n{printed}"

    def block(match):
        return re.sub(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", step, match[0], flags=re.M)

    text = re.sub(r"(?<=```console\n).*?(?=```)", block, page.read_text(), flags=re.S)
    if update:
        page.write_text(text)
    return [] if update else faults


def run_programs(programs, scratch):
    """One project holds them all, each as a class in a file of its own."""
    project = scratch / "programs"
    project.mkdir()
    (project / "Programs.csproj").write_text(PROJECT.format(ROOT))
    calls = ""
    for number, (folder, code) in enumerate(programs):
        usings, body = code.split("\n\n", 1)

        # Records are declared after the statements.
        body, *records = re.split(r"(?m)^(?=(?:internal sealed )?record )", body)
        members = f"public static async Task Run(string[] args) {{\n{body}}}\n{''.join(records)}"
        (project / f"Page{number}.cs").write_text(f"{usings}\nclass Page{number} {{ {members} }}")
        calls += f'Directory.SetCurrentDirectory("{folder}"); await Page{number}.Run(args);\n'
    (project / "Program.cs").write_text(calls)
    print(run("dotnet run -c Release -p:BuildProjectReferences=false -p:RestoreRecursive=false", project), end="")


def main():
    named = [Path(name).resolve() for name in sys.argv[1:] if name != "--update"]
    faults, programs = [], []
    with tempfile.TemporaryDirectory() as scratch:
        for number, page in enumerate(named or [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]):
            folder = Path(scratch) / str(number)
            shutil.copytree(ROOT / "samples", folder / "samples", ignore=shutil.ignore_patterns("bin", "obj"))
            faults += run_commands(page, folder, "--update" in sys.argv)
            programs += [(folder, code) for code in PROGRAM.findall(page.read_text())]
            for link in re.findall(r"\]\((?!https:|#)([^)#]+)", page.read_text()):
                if not os.path.exists(page.parent / link):
                    faults.append(f"{page}: there is no {link}")
        if programs:
            run_programs(programs, Path(scratch))
    sys.exit("\n".join(faults) or None)


main()
