"""Routescope's entry in the desktop's menu, with its icon and its project files. It is for one user."""

import os
import plistlib
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs
from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from routescope.core.project.storage import SUFFIX
from routescope.gui.application import RESOURCES

_ICON = RESOURCES / "icons" / "routescope.svg"
_MIME = "application/x-routescope"
_CLASS = "Routescope.Project"
_PURPOSE = "Routes on real maps"
_ARGUMENTS = ("-P", "-m", "routescope")  # -P: the folder that it starts in is not searched for modules


def _places() -> list[Path]:
    if sys.platform == "win32":
        menu = Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs")
        return [menu / "Routescope.lnk", platformdirs.user_data_path("routescope", False) / "routescope.ico"]
    if sys.platform == "darwin":
        return [Path.home() / "Applications" / "Routescope.app"]
    names = (
        "applications/routescope.desktop",
        "icons/hicolor/scalable/apps/routescope.svg",
        "mime/packages/routescope.xml",
    )
    return [platformdirs.user_data_path() / name for name in names]


def install() -> list[Path]:
    """Returns what it wrote. Raises `OSError`."""
    for path in (places := _places()):
        path.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        _install_on_windows(*places)
    elif sys.platform == "darwin":
        _install_on_mac(*places)
    else:
        _install_on_linux(*places)
    return places


def remove() -> list[Path]:
    """Returns what it removed."""
    for path in (found := [each for each in _places() if each.exists()]):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    if sys.platform == "win32":
        import winreg

        for key in reversed(_registry("", "")):
            with suppress(OSError):
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
    elif sys.platform != "darwin":
        _tell_linux()
    return found


def _write_icon(path: Path) -> None:
    image = QImage(512, 512, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(_ICON)).render(painter)
    Image.frombytes("RGBA", (512, 512), bytes(image.constBits())).save(path)


def _install_on_linux(entry: Path, icon: Path, mime: Path) -> None:
    # The standard escapes once for the quotes, and once more for the file.
    program = "".join(f"\\{each}" if each in '"`$\\' else each for each in sys.executable)
    program = program.replace("\\", "\\\\").replace("%", "%%")
    keys = {
        "Type": "Application",
        "Name": "Routescope",
        "Comment": _PURPOSE,
        "Exec": f'"{program}" {" ".join(_ARGUMENTS)} %f',
        "Icon": "routescope",
        "Terminal": "false",
        "Categories": "Education;Geography;",
        "MimeType": f"{_MIME};",
        "StartupWMClass": "Routescope",
    }
    entry.write_text(
        "[Desktop Entry]\n" + "".join(f"{key}={value}\n" for key, value in keys.items()), "utf-8"
    )
    shutil.copyfile(_ICON, icon)
    mime.write_text(
        f'<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info"><mime-type type="{_MIME}">'
        f'<comment>Routescope project</comment><icon name="routescope"/><glob pattern="*{SUFFIX}"/>'
        "</mime-type></mime-info>\n"
    )
    _tell_linux()


def _tell_linux() -> None:
    for tool, folder in (("update-mime-database", "mime"), ("update-desktop-database", "applications")):
        if shutil.which(tool):
            subprocess.run([tool, platformdirs.user_data_path() / folder], capture_output=True, check=False)


def _install_on_mac(bundle: Path) -> None:
    for folder in ("MacOS", "Resources"):
        (bundle / "Contents" / folder).mkdir(parents=True, exist_ok=True)
    script = bundle / "Contents" / "MacOS" / "Routescope"
    script.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, *_ARGUMENTS])} "$@"\n', "utf-8")
    script.chmod(0o755)
    _write_icon(bundle / "Contents" / "Resources" / "routescope.icns")
    project = {"CFBundleTypeName": "Routescope project", "CFBundleTypeRole": "Editor"}
    about = {
        "CFBundleName": "Routescope",
        "CFBundleIdentifier": "routescope.window",
        "CFBundleExecutable": "Routescope",
        "CFBundlePackageType": "APPL",
        "CFBundleIconFile": "routescope.icns",
        "CFBundleDocumentTypes": [project | {"CFBundleTypeExtensions": [SUFFIX[1:]]}],
        "NSHighResolutionCapable": True,
    }
    (bundle / "Contents" / "Info.plist").write_bytes(plistlib.dumps(about))


def _registry(icon: str, command: str) -> dict[str, str]:
    """The value of each key, with a key before those inside it."""
    own = {"": "Routescope project", r"\DefaultIcon": icon, r"\shell": "", r"\shell\open": ""}
    own[r"\shell\open\command"] = command
    return {rf"Software\Classes\{SUFFIX}": _CLASS} | {
        rf"Software\Classes\{_CLASS}{key}": value for key, value in own.items()
    }


def _install_on_windows(shortcut: Path, icon: Path) -> None:
    if sys.platform != "win32":
        return
    import ctypes
    import uuid
    import winreg

    _write_icon(icon)
    program, arguments = (
        str(Path(sys.executable).with_name("pythonw.exe")),
        " ".join(_ARGUMENTS),
    )  # it has no console
    for key, value in _registry(str(icon), f'"{program}" {arguments} "%1"').items():
        winreg.SetValue(winreg.HKEY_CURRENT_USER, key, winreg.REG_SZ, value)

    def shell_id(first: int) -> bytes:
        return uuid.UUID(f"{first:08x}-0000-0000-c000-000000000046").bytes_le

    def call(instance: ctypes.c_void_p, slot: int, *values: object) -> None:
        table = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p))).contents
        ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * (1 + len(values)))(table[slot])(
            instance, *values
        )

    # Only COM writes a shortcut with an icon. The slots are those of IShellLinkW and IPersistFile.
    link, file = ctypes.c_void_p(), ctypes.c_void_p()
    ctypes.windll.ole32.CoInitialize(None)
    ctypes.oledll.ole32.CoCreateInstance(shell_id(0x21401), None, 1, shell_id(0x214F9), ctypes.byref(link))
    call(link, 20, program)  # SetPath
    call(link, 11, arguments)  # SetArguments
    call(link, 7, _PURPOSE)  # SetDescription
    call(link, 17, str(icon), 0)  # SetIconLocation
    call(link, 0, shell_id(0x10B), ctypes.byref(file))  # QueryInterface
    call(file, 6, str(shortcut), 1)  # Save
