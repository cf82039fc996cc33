import shutil
import subprocess

from tests.support.product import DP
from tests.support.waiting import eventually


def test_a_scan_outlives_bad_plugins_resumes_and_can_forgive(product, troublemakers):
    folder = shutil.copytree(troublemakers, product.home / "플러그인")
    (folder / "ZamComp.vst3").symlink_to("/usr/lib/vst3/ZamComp.vst3")
    scan = ["--folder", folder, "--no-standard-folders"]
    interrupted = product.spawn(DP, "scan", "--config-dir", product.config, *scan, stdout=subprocess.DEVNULL)
    eventually(lambda: "Troublemaker" in (product.config / "plugins.json").read_text(), unless=OSError)
    interrupted.kill()

    listing = product.here("scan", *scan, "--timeout", 1, "--sort", "format").stdout.splitlines()
    assert [line.split()[0] for line in listing] == ["Troublemaker", "ZamComp", "Blocked:", "Blocked:", "2"]
    assert "1 files examined, 2 blocked" in listing[-1]
    again = product.here("scan", *scan, "--search", "zammit", "--clear-blocklist", "--timeout", 1).stdout
    assert "1 listed of 2; 2 files examined" in again

    client = product.start("--input", "none")
    eventually(lambda: client.state().status.scan.plugins)
    client.act("add_plugin", name="trouble")
    assert eventually(lambda: product.http("/api/plugin/3/params")[1])[0] == {
        "index": 0,
        "name": "Gain",
        "value": 0.5,
    }
