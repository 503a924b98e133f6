/* libmicrohttpd's callbacks for a request: for its first line, for each step after that, and for
 * its end; and for the opening and closing of a connection. */
#ifndef SERVER_RECEIVE_H
#define SERVER_RECEIVE_H

#include <microhttpd.h>

void *receive_first_line(void *server, const char *target, struct MHD_Connection *handle);
enum MHD_Result receive_step(void *server, struct MHD_Connection *handle, const char *url,
                             const char *method, const char *version, const char *piece,
                             size_t *piece_length, void **request);
void receive_end(void *server, struct MHD_Connection *handle, void **request,
                 enum MHD_RequestTerminationCode ending);
void receive_connection(void *server, struct MHD_Connection *handle, void **connection,
                        enum MHD_ConnectionNotificationCode event);

#endif
