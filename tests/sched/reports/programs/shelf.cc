// A race inside the standard library, on an object that only a smart pointer leads to.
#include <memory>
#include <thread>
#include <vector>

namespace shop
{
struct Shelf {
    long number = 0;
    std::vector<int> items;

    void stock(int item)
    {
        items.push_back(item);
    }
};
} // namespace shop

int main()
{
    auto shelf = std::make_unique<shop::Shelf>();
    std::thread clerk([&] { shelf->stock(1); });

    shelf->stock(2);
    clerk.join();
}
