#include "server/peer.h"
#include <linux/tcp.h> /* the C library's tcp_info ends before the byte counts */
#include <netinet/in.h>
#include <sys/socket.h>

uint64_t peer_received_bytes(int fd) {
    struct tcp_info info = {0};
    getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_bytes_acked;
}
