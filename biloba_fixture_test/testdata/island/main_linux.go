// Island runs a browser as if on another machine. It is started in new mount, network and process
// namespaces, where it makes a private /tmp and a loopback with no route out. The only way in is
// the listener that it inherits as descriptor 3, which it relays to the browser's DevTools port.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"os/exec"
	"strings"

	"golang.org/x/sys/unix"
)

func main() {
	if err := isolate(); err != nil {
		fmt.Println("not allowed:", err)
		return
	}
	go func() { // Its end is that of every process in the namespace.
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	listener, err := net.FileListener(os.NewFile(3, "listener"))
	check(err)
	browser := exec.Command(os.Args[1], "--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-port=9222", "--user-data-dir=/tmp/profile", "about:blank")
	browser.Dir, browser.Env = "/tmp", []string{"HOME=/tmp", "PATH=" + os.Getenv("PATH")}
	output, err := browser.StderrPipe()
	check(err)
	check(browser.Start())
	go func() {
		for lines := bufio.NewScanner(output); lines.Scan(); {
			if _, path, ready := strings.Cut(lines.Text(), "DevTools listening on ws://127.0.0.1:9222"); ready {
				fmt.Println("ready:", path)
			}
		}
		log.Fatal("the browser has ended")
	}()
	for {
		outside, err := listener.Accept()
		check(err)
		inside, err := net.Dial("tcp", "127.0.0.1:9222")
		check(err)
		go relay(inside, outside)
		go relay(outside, inside)
	}
}

func isolate() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	check(err)
	loopback, err := unix.NewIfreq("lo")
	check(err)
	loopback.SetUint16(unix.IFF_UP)
	if os.Getpid() != 1 {
		return errors.New("not in namespaces of its own")
	}
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return err
	}
	return errors.Join(unix.Mount("tmpfs", "/tmp", "tmpfs", 0, ""), unix.Mount("proc", "/proc", "proc", 0, ""), unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, loopback))
}

func relay(to, from net.Conn) {
	_, _ = io.Copy(to, from)
	_ = to.Close()
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
